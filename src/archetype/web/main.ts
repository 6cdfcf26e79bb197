import { LobbyClient, type LobbyStatus, PlayerOutcomeCode, RejectedError, type SyncClient } from "@fairtick/client";
import { Step, View } from "./generated/messages/index.js";

const element = <E extends HTMLElement>(query: string) => document.querySelector(query) as E;
const say = (text: string) => element("#news").replaceChildren(text);
const showError = (error: Error) => say(error.message);
const canvas = element<HTMLCanvasElement>("canvas");

let lobby = connect();

function connect(): LobbyClient {
  const client = new LobbyClient({
    url: import.meta.env.VITE_GAME_URL ?? "ws://127.0.0.1:10140",
    token: LobbyClient.guestToken("Guest"),
  })
    .on("connection", (event) => element("#link").replaceChildren(event === "lost" ? "Reconnecting." : ""))
    .on("status", showMenu)
    .on("notice", showError)
    .on("match", play);
  // A refusal is final, and a server that was away may be back.
  client.closed.catch((error) => {
    if (error instanceof RejectedError) {
      showError(error);
    } else {
      lobby = connect();
    }
  });
  return client;
}

const buttons: Record<string, () => Promise<unknown>> = {
  play: () => lobby.queue("quick"),
  cancel: () => lobby.cancel(),
  create: () => lobby.createRoom(),
  join: () => lobby.joinRoom(element<HTMLInputElement>("#code").value),
  ready: () => lobby.ready(),
  leave: () => lobby.leaveRoom(),
};
for (const [id, request] of Object.entries(buttons)) {
  element(`#${id}`).onclick = () => {
    say("");
    request().catch(showError);
  };
}

const keys = new Set<string>();
let pointer: { x: number; y: number } | undefined;
addEventListener("keydown", (event) => keys.add(event.key));
addEventListener("keyup", (event) => keys.delete(event.key));
addEventListener("blur", () => keys.clear());
for (const name of ["pointerdown", "pointermove", "pointerup"] as const) {
  canvas.addEventListener(name, (event) => {
    const scale = canvas.width / canvas.clientWidth;
    pointer = event.buttons ? { x: event.offsetX * scale, y: event.offsetY * scale } : undefined;
  });
}

function showMenu({ state, room, userId }: LobbyStatus): void {
  element("#menu").hidden = state !== "idle" || room !== undefined;
  element("#waiting").hidden = state !== "waiting" || room !== undefined;
  element("#room").hidden = state === "inMatch" || room === undefined;
  const ready = room?.members.filter((member) => member.ready) ?? [];
  element<HTMLButtonElement>("#ready").disabled = ready.some((member) => member.userId === userId);
  element("#members").textContent = room ? `Room ${room.code}: ${ready.length} of ${room.members.length} ready.` : "";
}

function play(match: SyncClient): void {
  say("You are blue. Use the arrow keys, or hold where you want to go.");
  match
    .on(View, (view) => {
      draw(view, match.seat);
      step(view, match);
    })
    .over.then((over) => {
      const words: Partial<Record<number, string>> = {
        [PlayerOutcomeCode.WON]: "You won.",
        [PlayerOutcomeCode.DREW]: "It is a draw.",
        [PlayerOutcomeCode.LOST]: "You lost.",
      };
      say(words[over.roster(match.seat)?.outcome() ?? PlayerOutcomeCode.UNKNOWN] ?? "The match was called off.");
    }, showError);
}

/** A view comes once a tick, which is also how often the server takes a step. */
function step(view: View, match: SyncClient): void {
  const self = view.runners(match.seat);
  const towards = (to: number, from = to) => Math.sign(Math.trunc((to - from) / 10));
  const pressed = (more: string, less: string) => Number(keys.has(more)) - Number(keys.has(less));
  const dx = pointer ? towards(pointer.x, self?.x()) : pressed("ArrowRight", "ArrowLeft");
  const dy = pointer ? towards(pointer.y, self?.y()) : pressed("ArrowDown", "ArrowUp");
  if (dx !== 0 || dy !== 0) {
    match.send(Step.of(dx, dy));
  }
}

function draw(view: View, ownSeat: number): void {
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  const disc = (x: number, y: number, radius: number, colour: string) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  };
  pen.clearRect(0, 0, canvas.width, canvas.height);
  disc(view.coinX(), view.coinY(), 8, "#ffd84a");
  const scores: number[] = [];
  for (let seat = 0; seat < view.runnersLength(); seat++) {
    const runner = view.runners(seat);
    if (runner) {
      disc(runner.x(), runner.y(), 14, seat === ownSeat ? "#4aa3ff" : "#ff7a59");
      scores.splice(seat === ownSeat ? 0 : scores.length, 0, runner.score());
    }
  }
  element("#score").textContent = `${scores.join(" : ")}, ${view.secondsLeft()} s left.`;
}
