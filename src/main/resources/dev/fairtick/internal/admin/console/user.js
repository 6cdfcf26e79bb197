import { ask, badge, el, matchLink, Problem, panel, person, show, table } from "./page.js";

/** @typedef {{id: string, gameType: string, startedAt: string, userId: string, name: string}} Played */
/** @typedef {{matches: Played[], searched: number, unreadable: number, hasOlder: boolean, isDone: boolean}} Search */

/** The matches of a user id or a name. Returns what refreshes it. @param {HTMLElement} place @param {string} user */
export function userView(place, user) {
  const playing = el("div", { id: "playing" });
  const played = el("div", { id: "played" });
  const lists = el("div", { className: "stack" }, panel("Not over", playing), panel("Recorded", played));
  place.append(el("h1", {}, "Matches of ", el("bdi", {}, user)), lists);
  let isDone = false;
  return async () => {
    if (isDone) {
      return;
    }
    /** @type {{matches: import("./overview.js").Match[]}} */
    const { matches } = await ask("playing", { user });
    const rows = matches.map((match) => [matchLink(match.id), match.gameType, badge(match.state)]);
    show(playing, table(["Match", "Game", "State"], rows, "None on this server"));
    try {
      /** @type {Search} */
      const search = await ask("played", { user });
      show(played, ...found(search));
      isDone = search.isDone;
    } catch (error) {
      if (!(error instanceof Problem && error.status === 404)) {
        throw error;
      }
      show(played, el("p", { className: "dim" }, error.message));
      isDone = true;
    }
  };
}

/** @param {Search} search */
function found({ matches, searched, unreadable, hasOlder, isDone }) {
  const rows = matches.map((match) => [
    matchLink(match.id),
    match.gameType,
    match.startedAt.slice(0, 19).replace("T", " "),
    person(match.userId, match.name),
  ]);
  const progress = [
    isDone
      ? `Every recording is searched: ${searched.toLocaleString("en")} in all.`
      : `Searching: ${searched.toLocaleString("en")} so far.`,
    unreadable > 0 ? `${unreadable} could not be read.` : "",
    hasOlder ? `These are the newest ${matches.length} matches.` : "",
  ];
  return [
    table(["Match", "Game", "Started (UTC)", "Player"], rows, isDone ? "None" : "None yet"),
    el("p", { className: "dim" }, progress.join(" ").trim()),
  ];
}
