import type { MatchSuccess } from "../src/index.js";

const COLOURS = ["#4fe3c1", "#ff7a9c", "#7aa2ff", "#c58bff", "#ffa65c", "#9be564", "#5cd6ff", "#f2e86d"];
// The backend gives bots the ids below this.
const FIRST_PERSON = 100n;

export interface Role {
  name: string;
  colour: string;
  isYou: boolean;
}

/** A name and a colour for each user on the roster. */
export class Cast {
  readonly #roster: bigint[];

  constructor(
    start: MatchSuccess,
    readonly you: bigint,
  ) {
    this.#roster = Array.from({ length: start.rosterLength() }, (_, seat) => start.roster(seat)?.userId() ?? 0n);
  }

  of(userId: bigint): Role {
    const seat = this.#roster.indexOf(userId);
    const isYou = userId === this.you;
    return {
      name: isYou ? "You" : `${userId < FIRST_PERSON ? "Bot" : "Player"} ${seat + 1}`,
      colour: COLOURS[seat],
      isYou,
    };
  }
}
