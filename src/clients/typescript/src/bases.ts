import { ByteBuffer } from "flatbuffers";
import { applyDelta, DamagedDeltaError, isDelta } from "./delta.js";
import { Offer } from "./generated/offer.js";
import { Opcode, opcodeOf } from "./messages.js";

/** One connection's last message of each opcode that may come as a delta. */
export class Bases {
  #byOpcode: Map<number, Uint8Array> | undefined;

  /** Returns the whole message, or nothing for an Offer, which is not counted. Throws a DamagedDeltaError. */
  expand(message: ByteBuffer): ByteBuffer | undefined {
    const bytes = message.bytes();
    // Without an offer, such bytes are only an unreadable message.
    if (this.#byOpcode && isDelta(bytes)) {
      const opcode = message.readInt16(0);
      const base = this.#byOpcode.get(opcode);
      if (!base) {
        throw new DamagedDeltaError("its opcode was not offered");
      }
      return this.#keep(opcode, new ByteBuffer(applyDelta(base, bytes)));
    }
    const opcode = opcodeOf(message);
    if (opcode !== Opcode.Offer) {
      return this.#keep(opcode, message);
    }
    const offer = Offer.getRootAsOffer(message);
    const length = Math.min(offer.deltaOpcodesLength(), bytes.length);
    this.#byOpcode ??= new Map(Array.from({ length }, (_, at) => [offer.deltaOpcodes(at) ?? 0, new Uint8Array()]));
    return undefined;
  }

  #keep(opcode: number, message: ByteBuffer): ByteBuffer {
    if (this.#byOpcode?.has(opcode)) {
      // A listener may change what it is given.
      this.#byOpcode.set(opcode, message.bytes().slice());
    }
    return message;
  }
}
