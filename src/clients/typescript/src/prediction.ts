import type { SyncClient } from "./client.js";

const MOST_PENDING = 2000;

/**
 * A player's own part of the game, as it will be once the server has all their input. Own input shows at once, and
 * each state from the server corrects it. The client needs the option `trackInputs`. It can be kept for the next match.
 */
export class Prediction<S, I> {
  readonly #step: (state: S, input: I) => S;
  readonly #pending: { number: number; input: I }[] = [];
  #predicted: S;
  /** The numbers of pending input are this client's. */
  #counting: SyncClient | undefined;

  /** `step` does to a state what the server's handler does for one input. It must not change the state in place. */
  constructor(initial: S, step: (state: S, input: I) => S) {
    this.#predicted = initial;
    this.#step = step;
  }

  /** The state to draw. */
  get state(): S {
    return this.#predicted;
  }

  /** Sends the message, and applies the input that it carries. Returns false, and does neither, where a send would. */
  send(client: SyncClient, message: Uint8Array, input: I): boolean {
    this.#forgetApplied(client);
    if (this.#pending.length >= MOST_PENDING || !client.send(message)) {
      return false;
    }
    this.#pending.push({ number: client.sentCount, input });
    this.#predicted = this.#step(this.#predicted, input);
    return true;
  }

  /** Starts again from the server's state, with the input that it does not include. Call it in that state's listener. */
  correct(client: SyncClient, fromServer: S): void {
    this.#forgetApplied(client);
    this.#predicted = this.#pending.reduce((state, { input }) => this.#step(state, input), fromServer);
  }

  #forgetApplied(client: SyncClient): void {
    const applied = client.appliedCount;
    if (client !== this.#counting) {
      this.#counting = client;
      this.#pending.length = 0;
    }
    while (this.#pending.length > 0 && this.#pending[0].number <= applied) {
      this.#pending.shift();
    }
  }
}
