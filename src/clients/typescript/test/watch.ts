// Watches a match on the port that `bench --features` passes, which times this process.
import { WebSocket as NodeWebSocket } from "ws";
import { SyncClient } from "../src/index.js";

await new SyncClient({
  url: `ws://127.0.0.1:${process.argv[2]}`,
  matchId: "watch",
  userId: 1n,
  token: "",
  openSocket: (url) => new NodeWebSocket(url) as unknown as WebSocket,
}).over;
