import { ByteBuffer } from "flatbuffers";
import { RefusalCode } from "./generated/refusal-code.js";
import type { Reply } from "./generated/reply.js";
import { Request } from "./generated/request.js";
import { bare, encode, Opcode, opcodeOf } from "./messages.js";

const MOST_OPEN = 2000;

/** What a request fails with when the game did not take it. The message is the game's reason, if it gave one. */
export class RefusedError extends Error {
  override readonly name = "RefusedError";

  constructor(
    readonly reason: RefusalCode,
    text: string | null,
  ) {
    super(text ?? RefusalCode[reason] ?? "Refused");
  }
}

/** The message that a request expects: its opcode, and its generated `getRootAs...`. */
export interface Answer<T> {
  opcode: number;
  read: (bytes: ByteBuffer) => T;
}

export function readAnswer<T>(bytes: Uint8Array, { opcode, read }: Answer<T>): T {
  const message = new ByteBuffer(bytes);
  if (bytes.length === 0 || opcodeOf(message) !== opcode) {
    throw new Error(`The game took the request, but wrote no answer with opcode ${opcode}`);
  }
  return read(message);
}

/** Puts a game's message into a Request. With id 0 no Reply comes, and only a move for a turn has `seen`. */
export function wrap(message: Uint8Array, id: bigint, seen: bigint | undefined): Uint8Array {
  return encode((out) => {
    const content = Request.createMessageVector(out, message);
    Request.startRequest(out);
    Request.addOpcode(out, Opcode.Request);
    Request.addId(out, id);
    Request.addMessage(out, content);
    if (seen !== undefined) {
      Request.addSeen(out, seen);
    }
    return Request.endRequest(out);
  });
}

interface Open {
  deadline: number;
  number: number;
  resolve: (answer: Uint8Array) => void;
  reject: (error: Error) => void;
}

/** Requests that await their replies. */
export class OpenRequests {
  readonly #byId = new Map<bigint, Open>();
  // Random, because a reply may come to the user's next client.
  #lastId = crypto.getRandomValues(new BigInt64Array(1))[0] | 1n;

  /** `send` gets the request's id, and returns its number among the messages, or 0 if it does not go out. */
  add(timeLimitMs: number, send: (id: bigint) => number): Promise<Uint8Array> {
    const id = BigInt.asIntN(64, ++this.#lastId);
    return new Promise((resolve, reject) => {
      if (typeof timeLimitMs !== "number" || !(timeLimitMs > 0)) {
        throw new RangeError(`A request's timeLimitMs must be a number above zero, not ${timeLimitMs}`);
      }
      const number = this.#byId.size < MOST_OPEN ? send(id) : 0;
      if (number === 0) {
        throw new Error(
          "The request is not sent: the match is not running, the message is too large, or too many are open",
        );
      }
      this.#byId.set(id, { deadline: performance.now() + timeLimitMs, number, resolve, reject });
    });
  }

  /** A reply that comes too late is dropped. */
  onReply(reply: Reply): void {
    const open = this.#byId.get(reply.id());
    this.#byId.delete(reply.id());
    if (reply.refusal() === RefusalCode.NONE) {
      open?.resolve(reply.messageArray()?.slice() ?? new Uint8Array());
    } else {
      open?.reject(new RefusedError(reply.refusal(), reply.text()));
    }
  }

  /** What has timed out must not be sent any more. But messages are counted, so it gives way to one that no game takes. */
  expire(replace: (number: number, message: Uint8Array) => void): void {
    this.#fail(performance.now(), (id, open) => {
      replace(open.number, wrap(bare(Opcode.Skipped), id, undefined));
      return new DOMException("No reply came in time. The game may have had the request all the same", "TimeoutError");
    });
  }

  failAll(): void {
    this.#fail(Number.POSITIVE_INFINITY, () => new Error("The match ended for this client before the reply came"));
  }

  #fail(dueBy: number, error: (id: bigint, open: Open) => Error): void {
    for (const [id, open] of this.#byId) {
      if (open.deadline <= dueBy) {
        this.#byId.delete(id);
        open.reject(error(id, open));
      }
    }
  }
}
