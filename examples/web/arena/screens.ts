import type { MatchSuccess } from "@fairtick/client";
import type { Cast } from "./cast.js";
import { CHAT_LINES, type Snapshot } from "./world.js";

export function element<T extends HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) {
    throw new Error(`The page has no ${selector}`);
  }
  return found;
}

export function say(selector: string, text: string): void {
  const target = element(selector);
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

/** On a small screen, the button that led here may have been far below the stage. */
export function showScreen(name: "menu" | "waiting" | "playing" | "over"): void {
  if (document.body.dataset.screen !== name) {
    document.body.dataset.screen = name;
    element(".stage").scrollIntoView({ block: "nearest" });
  }
}

export function showMenu(problem = ""): void {
  showScreen("menu");
  say("#problem", problem);
}

export function showWaiting(notice: string, hint = "", button = ""): void {
  showScreen("waiting");
  say("#notice", notice);
  say("#hint", hint);
  for (const id of ["resume", "cancel"]) {
    element(`#${id}`).hidden = id !== button;
  }
}

export function showNumbers(world: Snapshot, cast: Cast, tickMs: number, roundTripMs: number | undefined): void {
  const seconds = Math.ceil((world.ticksLeft * tickMs) / 1000);
  say("#clock", `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  say("#ping", roundTripMs === undefined ? "–" : `${Math.round(roundTripMs)} ms`);
  const rows = world.runners.map((runner) => ({ ...runner, note: runner.away ? "away" : CHAT_LINES[runner.saying] }));
  rank("#scores", rows, cast);
}

export function showZaps(hits: number, judged: number): void {
  say("#zaps", `${hits} of ${judged} hit`);
}

export function showEqualising(start: MatchSuccess): void {
  say("#equalised", start.gameType() === "arena" ? "on in this match" : "off in this match");
}

/** Whoever is out comes last, whatever their score. */
export function rank(
  selector: string,
  players: { userId: bigint; score: number; note: string; isOut?: boolean }[],
  cast: Cast,
): void {
  const list = element(selector);
  const key = players.map((player) => `${player.userId} ${player.score} ${player.note}`).join();
  if (list.dataset.key === key) {
    return;
  }
  list.dataset.key = key;
  const span = (className: string, textContent: string) =>
    Object.assign(document.createElement("span"), { className, textContent });
  const rows = [...players]
    .sort((a, b) => Number(a.isOut ?? false) - Number(b.isOut ?? false) || b.score - a.score)
    .map((player) => {
      const role = cast.of(player.userId);
      const row = document.createElement("li");
      row.classList.toggle("you", role.isYou);
      row.classList.toggle("out", player.isOut ?? false);
      row.style.setProperty("--colour", role.colour);
      row.append(role.name, span("saying", player.note), span("points", String(player.score)));
      return row;
    });
  list.replaceChildren(...rows);
}
