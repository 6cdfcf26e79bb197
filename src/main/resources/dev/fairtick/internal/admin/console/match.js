import { showDispute } from "./dispute.js";
import { pairingPanels } from "./lobby.js";
import { ask, badge, clock, el, facts, Problem, pageOf, panel, person, show, table } from "./page.js";
import { userView } from "./user.js";

/** @typedef {{userId: string, team: number, state: string, score: number, botSeconds: number, roundTripMs: number, heldMs: number, allowanceSeconds: number, parameters: Record<string, string>}} Player */
/** @typedef {{match: import("./overview.js").Match, tickMs: number, allowanceSeconds: number, spectators: number, applicants: number, players: Player[]}} Detail */

/** One match: live for as long as it runs, and then judged. Returns what refreshes it. @param {HTMLElement} place @param {string} id */
export function matchView(place, id) {
  const body = el("div", { className: "stack" });
  place.append(el("h1", {}, "Match ", el("bdi", {}, id)), body);
  let isKnown = false;
  /** Null until the match is judged, or is found to be none. @type {(() => Promise<void>) | null} */
  let instead = null;
  return async () => {
    if (instead) {
      return instead();
    }
    const detail = await ask("match", { id }).catch(unless(404));
    if (!(detail instanceof Problem)) {
      isKnown = true;
      show(body, ...live(detail));
      return;
    }
    const dispute = await ask("dispute", { id }).catch(unless(202, 404));
    const isNone = dispute instanceof Problem && dispute.status === 404 && !isKnown;
    if (isNone && id !== id.trim() && id.trim()) {
      // Only now, since an id may have spaces of its own.
      location.replace(pageOf(id.trim()));
    } else if (isNone && id.trim()) {
      place.replaceChildren(el("p", { className: "dim" }, "Searched as a player, and as a part of a match's id."));
      instead = userView(place, id);
      await instead();
    } else if (dispute instanceof Problem) {
      show(body, el("p", { className: "panel dim" }, dispute.message));
    } else {
      await showDispute(body, dispute);
      instead = async () => {};
    }
  };
}

/** Throws again, but for a problem with one of these statuses. @param {number[]} statuses */
const unless =
  (...statuses) =>
  (/** @type {unknown} */ error) => {
    if (error instanceof Problem && statuses.includes(error.status)) {
      return error;
    }
    throw error;
  };

/** @param {Detail} detail */
function live({ match, tickMs, allowanceSeconds, spectators, applicants, players }) {
  const rows = players.map((player) => [
    person(player.userId, player.parameters["lobby.name"]),
    player.team,
    el("span", {}, badge(player.state), player.botSeconds > 0 ? ` ${player.botSeconds} s by a bot` : ""),
    player.score,
    ...(player.state === "left"
      ? ["", "", ""]
      : [
          player.roundTripMs < 0 ? "–" : `${player.roundTripMs} ms`,
          `${player.heldMs} ms`,
          el(
            "span",
            {},
            el("meter", { max: allowanceSeconds, value: player.allowanceSeconds }),
            ` ${player.allowanceSeconds} s`,
          ),
        ]),
  ]);
  return [
    panel(
      "Live",
      facts([
        ["State", badge(match.state)],
        ["Game", match.gameType],
        ["Clock", clock(match.tick * tickMs)],
        ["Tick", match.tick],
        ["Spectators", spectators],
        ["Waiting for a seat", applicants],
      ]),
    ),
    panel(
      "Players",
      table(["User", "Team", "State", "Score", "Round trip", "Input held", "Allowance left"], rows, "Nobody has come"),
    ),
    ...pairingPanels(players),
  ];
}
