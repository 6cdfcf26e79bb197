import { type MatchOver, PlayerOutcomeCode, Prediction, SyncClient } from "@fairtick/client";
import { Step } from "./generated/step.js";
import { View } from "./generated/view.js";
import { element, openLobby, options, say, showError } from "./lobby.js";

const SPEED = 6;
const SIGHT = 150;
const COLOURS = ["", "#4aa3ff", "#ff7a59"];

type Spot = { x: number; y: number };

const canvas = element<HTMLCanvasElement>("canvas");
const own = new Prediction<Spot, Spot>({ x: 0, y: 0 }, (at, by) => ({
  x: Math.max(0, Math.min(canvas.width, at.x + SPEED * by.x)),
  y: Math.max(0, Math.min(canvas.height, at.y + SPEED * by.y)),
}));

let player: SyncClient;
let viewer: SyncClient | undefined;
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

openLobby(play);

function play(match: SyncClient): void {
  viewer?.close();
  viewer = undefined;
  player = match;
  say("Collect gems: use the arrow keys, or hold where you want to go.");
  showTools("forfeit");
  const stepping = setInterval(step, 50);
  match
    .on(View, (view) => {
      const self = unitsOf(view).find((unit) => unit.seat() === match.seat);
      own.correct(match, { x: self?.x() ?? 0, y: self?.y() ?? 0 });
      draw(view, match.team, own.state);
    })
    .on("matchOver", (over) => {
      showResult(over);
      showTools(over.matchContinues() ? "" : "watch");
    })
    .over.catch(showError)
    .finally(() => clearInterval(stepping));
  element("#forfeit").onclick = () => match.forfeit();
  element("#watch").onclick = watch;
}

function showTools(shown: string): void {
  for (const id of ["forfeit", "watch", "replay"]) {
    element(`#${id}`).hidden = id !== shown;
  }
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
  showTools("replay");
  const side = element<HTMLSelectElement>("#side");
  const speed = element<HTMLSelectElement>("#speed");
  const seek = element<HTMLInputElement>("#seek");
  const { matchId, userId, token } = player;
  side.replaceChildren();
  const replay: SyncClient = new SyncClient({ ...options, matchId, userId, token, watchReplay: true })
    .on(View, (view) => draw(view, replay.team))
    .on("matchOver", showResult)
    .on("matchSuccess", (start) => {
      say("Replay");
      for (let seat = side.length; seat <= start.rosterLength(); seat++) {
        const entry = seat < start.rosterLength() ? start.roster(seat) : null;
        const name = entry
          ? `${entry.bot() ? "A bot" : entry.userId() === userId ? "You" : "A player"} on team ${entry.team()}`
          : "Everything";
        side.options[seat] = new Option(name, String(entry?.userId() ?? 0));
      }
    })
    .on("replayStatus", (status) => {
      side.value = String(status.side());
      seek.max = String(status.lastTick());
      seek.value = String(status.tick());
    });
  viewer = replay;
  replay.over.catch((error) => viewer === replay && showError(error));
  side.onchange = () => replay.setReplaySide(BigInt(side.value));
  speed.onchange = () => replay.setReplaySpeed(Number(speed.value));
  seek.oninput = () => replay.seekReplay(Number(seek.value));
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
