import { ByteBuffer } from "flatbuffers";
import { Part } from "./generated/part.js";
import { Opcode, opcodeOf } from "./messages.js";

const LARGEST_MESSAGE = 1 << 20;

/** A socket shows nothing of a message until it is whole, so on a slow link a large one would look like silence. */
export function askForParts(url: string): string {
  return url.replace(/^[^#]*/, (address) => `${address}${address.includes("?") ? "&" : "?"}parts=1`);
}

/** Joins one connection's Part messages. */
export class Parts {
  #whole: Uint8Array | undefined;
  #filled = 0;

  /** Returns the message that this one is or completes, if any. Throws if the parts do not fit together. */
  join(message: ByteBuffer): ByteBuffer | undefined {
    if (opcodeOf(message) !== Opcode.Part) {
      if (this.#whole) {
        throw new RangeError("A message came between the parts of another");
      }
      return message;
    }
    const part = Part.getRootAsPart(message);
    const total = part.total();
    const piece = part.bytesArray();
    const fits = piece && piece.length > 0 && piece.length <= total - this.#filled;
    if (!fits || total > LARGEST_MESSAGE || total !== (this.#whole?.length ?? total)) {
      throw new RangeError(`A part does not fit a message of ${total} bytes`);
    }
    const whole = this.#whole ?? new Uint8Array(total);
    whole.set(piece, this.#filled);
    this.#filled = (this.#filled + piece.length) % total;
    this.#whole = this.#filled === 0 ? undefined : whole;
    return this.#whole ? undefined : new ByteBuffer(whole);
  }
}
