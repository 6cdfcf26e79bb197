// Rebuilds a message from its difference to the one before. docs/reference/protocol.md has the format.

const WORD = 4;
const HEADER_BYTES = 8;
const MOST_WORDS = 1 << 18;
const LONG_COUNT = 31;
// Kinds below these add a number of kind + 1 bytes.
const ADD_STEP = 4;
const REPEAT_STEP = 5;
const LITERAL = 6;
// The counts of the last kind.
const SEEK = 0;
const SET_STEP = 1;
const COPY = 2;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) {
    crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return crc;
});

export class DamagedDeltaError extends Error {
  constructor(why: string) {
    super(`A delta is damaged, so the client resumes without them: ${why}`);
  }
}

export function isDelta(message: Uint8Array): boolean {
  return message[2] === 0xff && message[3] === 0xff;
}

/** Throws a DamagedDeltaError if the delta is damaged or has another base. */
export function applyDelta(base: Uint8Array, delta: Uint8Array): Uint8Array {
  const message = new Patch(base, delta).run();
  const checksum = new DataView(delta.buffer, delta.byteOffset).getInt32(WORD, true);
  check(crc32c(message) === checksum, "its checksum is wrong");
  return message;
}

export function crc32c(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) {
    crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  }
  return ~crc;
}

function check(holds: boolean, otherwise = "it reaches outside its message or its base"): void {
  if (!holds) {
    throw new DamagedDeltaError(otherwise);
  }
}

class Patch {
  readonly #base: Uint8Array;
  readonly #delta: Uint8Array;
  readonly #target: Uint8Array;
  readonly #words: DataView;
  #read = HEADER_BYTES;
  #from = 0;
  #to = 0;

  constructor(base: Uint8Array, delta: Uint8Array) {
    this.#base = base;
    this.#delta = delta;
    this.#target = new Uint8Array(WORD * this.#count());
    this.#words = new DataView(this.#target.buffer);
  }

  run(): Uint8Array {
    let step = 0;
    let stride = 0;
    while (this.#read < this.#delta.length) {
      const first = this.#byte();
      const kind = first >> 5;
      const count = (first & LONG_COUNT) < LONG_COUNT ? first & LONG_COUNT : LONG_COUNT + this.#count();
      if (kind < ADD_STEP) {
        this.#add(count, this.#signed(kind + 1));
      } else if (kind === ADD_STEP) {
        stride = count;
        this.#add(stride, step);
      } else if (kind === REPEAT_STEP) {
        for (let done = 0; done <= count; done++) {
          this.#add(stride, step);
        }
      } else if (kind === LITERAL) {
        check(WORD * (count + 1) <= this.#target.length - this.#to);
        for (let done = 0; done < WORD * (count + 1); done++) {
          this.#target[this.#to++] = this.#byte();
        }
      } else if (count === SEEK) {
        this.#from += WORD * this.#zigzag();
        check(this.#from >= 0 && this.#from <= this.#base.length);
      } else if (count === SET_STEP) {
        step = this.#zigzag();
      } else {
        check(count === COPY, "it has an unknown operation");
        this.#copy(this.#count());
      }
    }
    this.#copy((this.#target.length - this.#to) / WORD);
    return this.#target;
  }

  #add(copied: number, difference: number): void {
    this.#copy(copied + 1);
    const last = this.#to - WORD;
    this.#words.setInt32(last, this.#words.getInt32(last, true) + difference, true);
  }

  #copy(words: number): void {
    const bytes = WORD * words;
    check(bytes <= this.#base.length - this.#from && bytes <= this.#target.length - this.#to);
    this.#target.set(this.#base.subarray(this.#from, this.#from + bytes), this.#to);
    this.#from += bytes;
    this.#to += bytes;
  }

  #byte(): number {
    check(this.#read < this.#delta.length, "it is cut short");
    return this.#delta[this.#read++];
  }

  #signed(bytes: number): number {
    let value = 0;
    for (let at = 0; at < bytes; at++) {
      value |= this.#byte() << (8 * at);
    }
    const spare = 32 - 8 * bytes;
    return (value << spare) >> spare;
  }

  #varint(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const next = this.#byte();
      value += (next & 0x7f) * 2 ** shift;
      check(shift < 32 && value < 2 ** 32, "a number is too large");
      if (next < 0x80) {
        return value;
      }
    }
  }

  #zigzag(): number {
    const value = this.#varint();
    return (value >>> 1) ^ -(value & 1);
  }

  #count(): number {
    const value = this.#varint();
    check(value <= MOST_WORDS);
    return value;
  }
}
