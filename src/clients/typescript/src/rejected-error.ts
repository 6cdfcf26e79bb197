import { RejectCode } from "./generated/reject-code.js";

/** The server's refusal. */
export class RejectedError extends Error {
  override readonly name = "RejectedError";

  constructor(
    readonly reason: RejectCode,
    text: string,
    /** Whether connecting again later may succeed. */
    readonly retry: boolean,
  ) {
    super(`${RejectCode[reason] ?? reason}: ${text}`);
  }
}
