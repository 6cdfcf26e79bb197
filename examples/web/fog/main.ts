import { type MatchOver, PlayerOutcomeCode, Prediction, RejectCode, RejectedError, SyncClient } from "../src/index.js";
import { Step } from "./generated/step.js";
import { View } from "./generated/view.js";

const SPEED = 6;
const SIGHT = 150;
const COLOURS = ["", "#4aa3ff", "#ff7a59"];

type Spot = { x: number; y: number };

const element = <E extends HTMLElement>(query: string) => document.querySelector(query) as E;
const canvas = element<HTMLCanvasElement>("canvas");
const say = (text: string) => element("#news").replaceChildren(text);
const options = {
  url: `ws://${location.hostname}:${new URLSearchParams(location.search).get("port")}`,
  matchId: crypto.randomUUID(),
  userId: 1n,
  token: "",
  version: { name: "1.0", number: 1 },
};

const own = new Prediction<Spot, Spot>({ x: 0, y: 0 }, (at, by) => ({
  x: Math.max(0, Math.min(canvas.width, at.x + SPEED * by.x)),
  y: Math.max(0, Math.min(canvas.height, at.y + SPEED * by.y)),
}));
const keys = new Set<string>();
let pointer: Spot | undefined;
addEventListener("keydown", (event) => keys.add(event.key));
addEventListener("keyup", (event) => keys.delete(event.key));
addEventListener("blur", () => keys.clear());
for (const name of ["pointerdown", "pointermove", "pointerup"] as const) {
  canvas.addEventListener(name, (event) => {
    const scale = canvas.width / canvas.clientWidth;
    pointer = event.buttons ? { x: event.offsetX * scale, y: event.offsetY * scale } : undefined;
  });
}

const player = connect({ trackInputs: true }, (view) => {
  const self = unitsOf(view).find((unit) => unit.seat() === player.seat);
  own.correct(player, { x: self?.x() ?? 0, y: self?.y() ?? 0 });
  draw(view, player.team, own.state);
});
player.over.then(() => {
  element("#forfeit").hidden = true;
  element("#watch").hidden = false;
}, Boolean);
element("#forfeit").onclick = () => player.forfeit();
element("#watch").onclick = watch;
setInterval(step, 50);

function connect(extra: { trackInputs?: true; watchReplay?: true }, onView: (view: View) => void): SyncClient {
  const client = new SyncClient({ ...options, ...extra }).on(View, onView).on("matchOver", showResult);
  client.over.catch((error) => {
    const isOld = error instanceof RejectedError && error.reason === RejectCode.CLIENT_TOO_OLD;
    say(isOld ? "The game has been updated: reload this page." : error.message);
  });
  return client;
}

function step(): void {
  const towards = (to: number, from: number) => Math.sign(Math.trunc((to - from) / SPEED));
  const pressed = (more: string, less: string) => Number(keys.has(more)) - Number(keys.has(less));
  const by = pointer
    ? { x: towards(pointer.x, own.state.x), y: towards(pointer.y, own.state.y) }
    : { x: pressed("ArrowRight", "ArrowLeft"), y: pressed("ArrowDown", "ArrowUp") };
  if (by.x !== 0 || by.y !== 0) {
    own.send(player, Step.of(by.x, by.y), by);
  }
}

function watch(): void {
  element("#watch").hidden = true;
  element("#replay").hidden = false;
  const side = element<HTMLSelectElement>("#side");
  const speed = element<HTMLSelectElement>("#speed");
  const seek = element<HTMLInputElement>("#seek");
  const viewer = connect({ watchReplay: true }, (view) => draw(view, viewer.team))
    .on("matchSuccess", (start) => {
      say("Replay");
      for (let seat = side.length; seat <= start.rosterLength(); seat++) {
        const entry = seat < start.rosterLength() ? start.roster(seat) : null;
        const name = entry ? `${entry.bot() ? "A bot" : "You"} on team ${entry.team()}` : "Everything";
        side.options[seat] = new Option(name, String(entry?.userId() ?? 0));
      }
    })
    .on("replayStatus", (status) => {
      side.value = String(status.side());
      seek.max = String(status.lastTick());
      seek.value = String(status.tick());
    });
  side.onchange = () => viewer.setReplaySide(BigInt(side.value));
  speed.onchange = () => viewer.setReplaySpeed(Number(speed.value));
  seek.oninput = () => viewer.seekReplay(Number(seek.value));
}

function showResult(over: MatchOver): void {
  const outcome = over.roster(player.seat)?.outcome();
  const words: Partial<Record<number, string>> = {
    [PlayerOutcomeCode.WON]: "You won.",
    [PlayerOutcomeCode.DREW]: "It is a draw.",
    [PlayerOutcomeCode.LOST]: "You lost.",
  };
  say(words[outcome ?? PlayerOutcomeCode.UNKNOWN] ?? "The match was called off.");
}

function unitsOf(view: View) {
  return Array.from({ length: view.unitsLength() }, (_, index) => view.units(index)).filter((unit) => unit !== null);
}

/** Team 0 sees everything. A player's own scout is drawn where it is predicted to be. */
function draw(view: View, team: number, predicted?: Spot): void {
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  const disc = (at: Spot, radius: number, colour: string) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
    pen.fill();
  };
  const units = unitsOf(view).map((unit) => ({
    at: predicted && unit.seat() === player.seat ? predicted : { x: unit.x(), y: unit.y() },
    team: unit.team(),
    isOwn: unit.seat() === player.seat,
  }));
  pen.fillStyle = team === 0 ? "#26303f" : "#05070a";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  for (const unit of units.filter((each) => each.team === team)) {
    disc(unit.at, SIGHT, "#26303f");
  }
  for (let index = 0; index < view.gemsLength(); index++) {
    disc({ x: view.gems(index)?.x() ?? 0, y: view.gems(index)?.y() ?? 0 }, 6, "#ffd84a");
  }
  for (const unit of units) {
    disc(unit.at, unit.isOwn ? 14 : 11, unit.isOwn ? "#fff" : COLOURS[unit.team]);
    disc(unit.at, 11, COLOURS[unit.team]);
  }
  canvas.dataset.units = String(units.length);
  element("#score").textContent = `${view.firstScore()} : ${view.secondScore()}, ${view.secondsLeft()} s left.`;
}
