const COLOURS = ["#4fe3c1", "#ff7a9c", "#7aa2ff", "#c58bff", "#ffa65c", "#9be564", "#5cd6ff", "#f2e86d"];
// The backend gives bots the ids below this.
const FIRST_PERSON = 100n;

export interface Role {
  name: string;
  colour: string;
  isYou: boolean;
  isBot: boolean;
}

/** A name for each user, and a colour in the order in which this page sees them come. */
export class Cast {
  readonly #colours = new Map<bigint, string>();

  constructor(readonly you: bigint) {}

  of(userId: bigint): Role {
    const colour = this.#colours.get(userId) ?? COLOURS[this.#colours.size % COLOURS.length];
    this.#colours.set(userId, colour);
    const isYou = userId === this.you;
    const isBot = userId < FIRST_PERSON;
    return { name: isYou ? "You" : `${isBot ? "Bot" : "Player"} ${userId % 1000n}`, colour, isYou, isBot };
  }
}
