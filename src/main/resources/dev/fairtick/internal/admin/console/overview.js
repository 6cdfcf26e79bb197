import { lobbyPanels } from "./lobby.js";
import { ask, badge, el, matchLink, panel, show, table } from "./page.js";
import { plots } from "./plots.js";

/** @typedef {{id: string, gameType: string, state: string, tick: number, players: number}} Match */
/** @typedef {{id: string, gameType: string, outcome: string, endedAt: string}} Finished */
/** @typedef {{total: number, from: number, page: number, matches: Match[], finished: Finished[]}} Listing */

/** The first page. Returns what refreshes it. @param {HTMLElement} place */
export function overview(place) {
  const charts = el("div", { className: "plots" });
  const matches = el("div", { id: "matches" });
  const finished = el("div", { id: "finished" });
  const range = el("span", { id: "range" });
  const notice = el("p", { className: "notice", hidden: true }, "The server is draining");
  const filter = el("input", { type: "search", placeholder: "Filter by id", ariaLabel: "Filter by id" });
  const newer = el("button", { type: "button" }, "Newer");
  const older = el("button", { type: "button" }, "Older");
  const tools = el("div", { className: "tools" }, filter, range, newer, older);
  const lists = el("div", { className: "lists" }, panel("Matches", tools, matches), panel("Just finished", finished));
  const lobbyLists = el("div", { id: "lobby", className: "stack" });
  place.append(notice, charts, lists, lobbyLists);

  let from = 0;
  let page = 0;
  let asked = 0;

  async function refreshLists() {
    const question = ++asked;
    /** @type {Listing} */
    const listing = await ask("matches", { filter: filter.value, from });
    if (question !== asked) {
      return;
    }
    ({ from, page } = listing);
    const to = from + listing.matches.length;
    range.textContent = `${Math.min(from + 1, to)}–${to} of ${listing.total.toLocaleString("en")}`;
    newer.disabled = from === 0;
    older.disabled = to >= listing.total;
    const rows = listing.matches.map((match) => [
      matchLink(match.id),
      match.gameType,
      badge(match.state),
      match.players,
      match.tick,
    ]);
    show(matches, table(["Match", "Game", "State", "Players", "Tick"], rows, "No match is waiting or running"));
    const ended = listing.finished.map((match) => [
      matchLink(match.id),
      badge(match.outcome),
      match.endedAt.slice(11, 19),
    ]);
    show(finished, table(["Match", "Outcome", "UTC"], ended, "None yet"));
  }

  /** @param {number} first */
  function turnTo(first) {
    from = Math.max(0, first);
    // The next refresh meets the same failure, and shows it.
    refreshLists().catch(() => {});
  }

  filter.oninput = () => turnTo(0);
  newer.onclick = () => turnTo(from - page);
  older.onclick = () => turnTo(from + page);

  return async () => {
    // First, since they still come while the loop is stuck.
    const trends = await ask("trends");
    notice.hidden = !trends.draining;
    show(charts, ...plots(trends.samples));
    await refreshLists();
    const { lobby } = await ask("lobby");
    show(lobbyLists, ...(lobby ? lobbyPanels(lobby) : []));
  };
}
