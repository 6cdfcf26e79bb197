import {
  LobbyClient,
  LobbyCode,
  LobbyError,
  type LobbyStatus,
  RejectCode,
  RejectedError,
  type SyncClient,
} from "@fairtick/client";

export const element = <E extends HTMLElement>(query: string) => document.querySelector(query) as E;
export const say = (text: string) => element("#news").replaceChildren(text);

export const options = {
  url: `ws://${location.hostname}:${document.body.dataset.port}`,
  version: { name: "1.0", number: 1 },
};

export function showError(error: Error): void {
  const isOld =
    (error instanceof RejectedError && error.reason === RejectCode.CLIENT_TOO_OLD) ||
    (error instanceof LobbyError && error.reason === LobbyCode.CLIENT_TOO_OLD);
  say(isOld ? "The game has been updated: reload this page." : error.message);
}

/** Runs the menu, the queue and the room, and passes each match on. */
export function openLobby(play: (match: SyncClient) => void): void {
  const lobby = new LobbyClient({ ...options, token: LobbyClient.guestToken("Scout"), trackInputs: true })
    .on("status", show)
    .on("notice", showError)
    .on("match", play);
  lobby.closed.catch(showError);
  const own = () => lobby.status?.room?.members.find((member) => member.userId === lobby.status?.userId);
  const buttons: Record<string, () => Promise<unknown>> = {
    play: () => lobby.queue("quick"),
    cancel: () => lobby.cancel(),
    create: () => lobby.createRoom(),
    join: () => lobby.joinRoom(element<HTMLInputElement>("#code").value),
    ready: () => lobby.ready(),
    swap: () => lobby.pickTeam(own()?.team === 1 ? 2 : 1),
    leave: () => lobby.leaveRoom(),
  };
  for (const [id, request] of Object.entries(buttons)) {
    element(`#${id}`).onclick = () => request().catch(showError);
  }
}

function show({ state, room, queues, userId }: LobbyStatus): void {
  element("#menu").hidden = state !== "idle" || room !== undefined;
  element("#waiting").hidden = state !== "waiting";
  element("#room").hidden = state === "inMatch" || room === undefined;
  element("#count").textContent = room ? "Waiting for the others." : `${queues[0].waiting} waiting.`;
  element("#room-code").textContent = room?.code ?? "";
  const lines = (room?.members ?? []).map((member) => {
    const name = member.userId === userId ? "You" : `${member.name} ${member.userId % 1000n}`;
    const textContent = `${name}, team ${member.team}${member.ready ? ", ready" : ""}${member.connected ? "" : ", away"}`;
    return Object.assign(document.createElement("li"), { textContent });
  });
  element("#members").replaceChildren(...lines);
}
