import assert from "node:assert/strict";
import { test } from "node:test";
import { Connect } from "../src/generated/connect.js";
import { LobbyUpdate } from "../src/generated/lobby-update.js";
import { encode, LobbyClient, Opcode, ReplayStatus } from "../src/index.js";
import { FakeNetwork, FakeSocket } from "./fake-network.js";

test("a tab that is reloaded is the same guest, and brings the stamp of its place", (t) => {
  const kept = new Map<string, string>();
  const sessionStorage = { getItem: (key: string) => kept.get(key) ?? null, setItem: kept.set.bind(kept) };
  Object.assign(globalThis, { window: { sessionStorage } });
  t.mock.timers.enable({ apis: ["setInterval", "setTimeout"] });
  const load = () => {
    const socket = new FakeSocket("");
    const token = LobbyClient.guestToken("a");
    new LobbyClient({ url: "ws://game", token, openSocket: () => socket as unknown as WebSocket });
    socket.welcome();
    return { socket, connect: Connect.getRootAsConnect(socket.sent[0]) };
  };

  const before = load();
  before.socket.receive(
    encode((out) => {
      const stamp = LobbyUpdate.createStampVector(out, [1, 2, 255]);
      LobbyUpdate.startLobbyUpdate(out);
      LobbyUpdate.addOpcode(out, Opcode.LobbyUpdate);
      LobbyUpdate.addStamp(out, stamp);
      return out.endObject();
    }),
  );
  const after = load();

  assert.equal(before.connect.stampLength(), 0);
  assert.deepEqual(after.connect.stampArray(), Uint8Array.of(1, 2, 255));
  assert.equal(after.connect.externalToken(), before.connect.externalToken());
});

test("a viewer brings the last status of its replay to the next server", (t) => {
  const net = new FakeNetwork(t, { watchReplay: true }).start();
  const status = encode((out) => ReplayStatus.createReplayStatus(out, Opcode.ReplayStatus, 70, 99, 2, 5n));
  net.socket.receive(status);
  net.socket.onclose?.({ code: 1006 });
  net.run(1000);
  net.socket.open();

  const connect = Connect.getRootAsConnect(net.socket.sent[0]);
  assert.deepEqual(connect.stampArray(), status);
  assert.equal(connect.lobby(), false);
});
