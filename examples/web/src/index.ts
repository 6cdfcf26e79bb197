export { type ConnectionEvent, type Events, type Options, SyncClient } from "./client.js";
export { Chat } from "./generated/chat.js";
export { MatchOver } from "./generated/match-over.js";
export { MatchSuccess } from "./generated/match-success.js";
export { OutcomeCode } from "./generated/outcome-code.js";
export { QuitCode } from "./generated/quit-code.js";
export { RejectCode } from "./generated/reject-code.js";
export { encode, Opcode } from "./messages.js";
export { RejectedError } from "./rejected-error.js";
