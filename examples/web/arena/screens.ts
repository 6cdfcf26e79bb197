import { type MatchOver, type MatchSuccess, OutcomeCode, QuitCode } from "@fairtick/client";
import type { Cast } from "./cast.js";
import { CHAT_LINES, type Snapshot } from "./world.js";

export function element<T extends HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) {
    throw new Error(`The page has no ${selector}`);
  }
  return found;
}

function say(selector: string, text: string): void {
  const target = element(selector);
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

export function showMenu(problem = ""): void {
  document.body.dataset.screen = "menu";
  say("#problem", problem);
}

export function showWaiting(notice: string, hint = "", canResume = false): void {
  document.body.dataset.screen = "waiting";
  say("#notice", notice);
  say("#hint", hint);
  element("#resume").hidden = !canResume;
}

export function showField(): void {
  document.body.dataset.screen = "playing";
}

export function showNumbers(world: Snapshot, cast: Cast, tickMs: number, roundTripMs: number | undefined): void {
  const seconds = Math.ceil((world.ticksLeft * tickMs) / 1000);
  say("#clock", `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  say("#ping", roundTripMs === undefined ? "–" : `${Math.round(roundTripMs)} ms`);
  rank("#scores", world.runners, cast);
}

export function showZaps(hits: number, judged: number): void {
  say("#zaps", `${hits} of ${judged} hit`);
}

export function showEqualising(start: MatchSuccess): void {
  say("#equalised", start.gameType() === "arena" ? "on in this match" : "off in this match");
}

export async function showResult(start: MatchSuccess, over: MatchOver, cast: Cast): Promise<void> {
  const players = Array.from({ length: over.rosterLength() }, (_, seat) => over.roster(seat))
    .filter((entry) => entry !== null)
    // Not the bots that gave way to people.
    .filter((entry) => entry.quit() === QuitCode.NONE || !cast.of(entry.userId()).isBot)
    .map((entry) => ({ userId: entry.userId(), score: entry.score(), won: entry.won() }));
  const winners = players.filter((player) => player.won).map((player) => cast.of(player.userId));
  const win = winners.length !== 1 ? "It's a draw" : winners[0].isYou ? "You win!" : `${winners[0].name} wins`;
  say(
    "#verdict",
    over.outcome() === OutcomeCode.COMPLETED ? win : over.matchContinues() ? "You are out" : "The match was cut short",
  );
  rank("#ranking", players, cast);
  document.body.dataset.screen = "over";
  const seed = over.seedArray();
  if (seed) {
    const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", seed.slice()));
    const same = hash.join() === start.seedHashArray()?.join();
    say(
      "#proof",
      same
        ? "✓ The revealed seed matches the hash given at the start."
        : "The revealed seed is not the one promised at the start.",
    );
  }
}

function rank(
  selector: string,
  players: { userId: bigint; score: number; saying?: number; away?: boolean }[],
  cast: Cast,
): void {
  const list = element(selector);
  const key = players.map((player) => `${player.userId} ${player.score} ${player.saying} ${player.away}`).join();
  if (list.dataset.key === key) {
    return;
  }
  list.dataset.key = key;
  const span = (className: string, textContent: string) =>
    Object.assign(document.createElement("span"), { className, textContent });
  const rows = [...players]
    .sort((a, b) => b.score - a.score)
    .map((player) => {
      const role = cast.of(player.userId);
      const row = document.createElement("li");
      row.className = role.isYou ? "you" : "";
      row.style.setProperty("--colour", role.colour);
      row.append(
        role.name,
        span("saying", player.away ? "away" : CHAT_LINES[player.saying ?? 0]),
        span("points", String(player.score)),
      );
      return row;
    });
  list.replaceChildren(...rows);
}
