// Sending all of this at once after a reconnect stays within a server's default limits.
const MOST_MESSAGES = 2000;
const MOST_BYTES = 128 * 1024;

/** A client's messages from when they are sent until the server has counted them. */
export class Unacknowledged {
  everTransmitted = 0;

  #messages: Uint8Array[] = [];
  #acknowledged = 0;
  /** How many of the messages are on the current connection. */
  #transmitted = 0;
  #bytes = 0;

  get everAdded(): number {
    return this.#acknowledged + this.#messages.length;
  }

  /** The library's few and tiny messages are forced in, up to twice the bound: a forfeit must not be refused. */
  add(message: Uint8Array, force: boolean): boolean {
    const count = this.#messages.length;
    const full = count >= MOST_MESSAGES || (count > 0 && this.#bytes + message.length > MOST_BYTES);
    if (force ? count >= 2 * MOST_MESSAGES : full) {
      return false;
    }
    this.#messages.push(message.slice());
    this.#bytes += message.length;
    return true;
  }

  /** Unless the server has counted it, this goes in place of the message with that number. */
  replace(number: number, message: Uint8Array): void {
    const at = number - this.#acknowledged - 1;
    if (at >= 0) {
      this.#bytes += message.length - this.#messages[at].length;
      this.#messages[at] = message;
    }
  }

  takeUntransmitted(): Uint8Array[] {
    const due = this.#messages.slice(this.#transmitted);
    this.#transmitted = this.#messages.length;
    this.everTransmitted = Math.max(this.everTransmitted, this.#acknowledged + this.#transmitted);
    return due;
  }

  acknowledge(count: number): void {
    for (const message of this.#messages.splice(0, Math.min(count - this.#acknowledged, this.#transmitted))) {
      this.#bytes -= message.length;
      this.#acknowledged++;
      this.#transmitted--;
    }
  }

  /** On a new connection: what the server has not counted goes again. */
  rewind(count: number): void {
    this.#transmitted = this.everTransmitted - this.#acknowledged;
    this.acknowledge(count);
    this.#transmitted = 0;
  }
}
