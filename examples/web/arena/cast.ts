import { type MatchOver, type MatchSuccess, QuitCode } from "@fairtick/client";

const COLOURS = ["#4fe3c1", "#ff7a9c", "#7aa2ff", "#c58bff", "#ffa65c", "#9be564", "#5cd6ff", "#f2e86d"];
// The backend gives bots the ids below this.
const FIRST_PERSON = 100n;

export interface Role {
  name: string;
  colour: string;
  isYou: boolean;
  isBot: boolean;
}

/** As the others see it, and as the console finds it. */
export const nameOf = (userId: bigint) => `${userId < FIRST_PERSON ? "Bot" : "Player"} ${userId % 1000n}`;

/** A name for each user, and the colour of their seat, which is the same on every page and after a reload. */
export class Cast {
  readonly #seats = new Map<bigint, number>();
  #holders: (bigint | undefined)[] = [];
  #isTaken: boolean[] = [];

  constructor(readonly you: bigint) {}

  seatAll(from: MatchSuccess | MatchOver): void {
    const roster = Array.from({ length: from.rosterLength() }, (_, seat) => from.roster(seat));
    for (const [seat, entry] of roster.entries()) {
      const userId = entry?.userId() ?? 0n;
      this.#seats.set(userId, this.#seats.get(userId) ?? seat);
    }
    this.#holders = roster.map((entry) => entry?.userId());
    this.#isTaken = roster.map((entry) => entry?.quit() === QuitCode.NONE);
  }

  /** As on the server, a newcomer takes their own seat if nobody has since, or else the first that is free. */
  join(userId: bigint): void {
    const own = this.#holders.indexOf(userId);
    const seat = own >= 0 ? own : [...this.#isTaken, false].indexOf(false);
    this.#holders[seat] = userId;
    this.#isTaken[seat] = true;
    this.#seats.set(userId, seat);
  }

  leave(userId: bigint): void {
    this.#isTaken[this.#seats.get(userId) ?? this.#isTaken.length] = false;
  }

  of(userId: bigint): Role {
    const colour = COLOURS[(this.#seats.get(userId) ?? Number(userId % 1000n)) % COLOURS.length];
    const isYou = userId === this.you;
    const isBot = userId < FIRST_PERSON;
    return { name: isYou ? "You" : nameOf(userId), colour, isYou, isBot };
  }
}
