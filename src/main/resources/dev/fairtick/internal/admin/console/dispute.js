import { pairingPanels } from "./lobby.js";
import { ask, badge, clock, el, facts, panel, person, svg, table } from "./page.js";

const WIDTH = 1000;
const SCORE_HEIGHT = 34;
const STATES = ["connected", "paused", "silent", "disconnected", "bot", "left", "unknown"];
const ABOUT_ORDER =
  "Of those who send in one tick, a draw from the match's seed decides who goes first. A hold is the time by which equalising kept a nearer player's input back, before it got its tick.";

/** @type {Record<string, string>} */
const CAUSES = {
  CUT_OFF: "its server had lost its database or its links",
  HANDED_OVER: "its server let it go in order, as in a deploy",
  CRASH: "its server died or froze",
};

/** @typedef {Record<string, string>} Figures */
/** @typedef {{states: [number, string][], scores: [number, number][], isPutOutByGame: boolean}} Lane */
/** @typedef {{team: number, score: number, quit: string, won: boolean, outcome: string, bot: boolean, botSeconds: number, latency: string, figures: Figures}} Standing */
/** @typedef {{userId: string, lane: Lane, parameters: Figures, result: Standing | null}} Player */
/** @typedef {{outcome: string, detail: string, seed: string, figures: Figures}} Result */
/**
 * @typedef {{id: string, gameType: string, version: string, startedAt: string, tickMs: number, ticks: number, replayedTicks: number,
 *   verdict: string, summary: string, result: Result | null, outages: Outage[], playerCount: number, players: Player[]}} Dispute
 */
/** @typedef {{tick: number, cause: string, lengthMs: number, parkedMs: number}} Outage */
/** @typedef {{heldMs: number, changes: string[], hasFields: boolean}} Effect */
/**
 * @typedef {{tick: number, userId: string, name?: string, what: string, fields?: Figures, ruling?: string, place?: number,
 *   senders?: number, effect?: Effect | null}} Entry
 */

/** @param {HTMLElement} place @param {Dispute} dispute */
export async function showDispute(place, dispute) {
  const players = el("div", { id: "players" });
  const lanes = el("div", { id: "lanes" });
  const entries = el("div", { id: "events" });
  const user = el("input", { placeholder: "Every user, or Ann, 7", ariaLabel: "Only these user ids or names" });
  const tick = el("input", { type: "number", min: "0", placeholder: "From tick 0", ariaLabel: "From tick" });
  const message = el("input", { placeholder: "Every message", ariaLabel: "Only this message" });
  const failure = el("p", { className: "failure", role: "alert" });
  const earlier = el("button", { type: "button" }, "Earlier");
  const later = el("button", { type: "button" }, "Later");
  const form = el(
    "form",
    { className: "tools" },
    user,
    message,
    tick,
    el("button", { type: "submit" }, "Show"),
    earlier,
    later,
  );
  const legend = el(
    "p",
    { className: "legend" },
    ...[...STATES, "outage"].map(badge),
    "The line is the score. Click a moment to see its events.",
  );

  /** @param {Dispute} shown */
  function showPlayers(shown) {
    const more = shown.playerCount - shown.players.length;
    players.replaceChildren(
      standings(shown.players),
      more > 0 ? `And ${more} more: show one by id or name below.` : "",
    );
    lanes.replaceChildren(
      timeline(shown, (at) => {
        tick.valueAsNumber = at;
        form.requestSubmit();
      }),
      shown.replayedTicks < shown.ticks
        ? `The timeline ends at tick ${shown.replayedTicks}, where the replay or its room did.`
        : "",
    );
  }

  /** @param {number[]} pages where each page begins, up to the one to show */
  async function showEvents(pages) {
    const from = pages.at(-1) ?? 0;
    /** @type {{events: Entry[], next: number | null}} */
    const { events, next } = await ask("events", {
      id: dispute.id,
      user: user.value.trim(),
      message: message.value.trim(),
      tick: tick.value,
      from,
    });
    const rows = events.map((entry) => [
      clock(entry.tick * dispute.tickMs, 2),
      entry.tick,
      entry.userId ? person(entry.userId, entry.name) : "server",
      describe(entry),
      order(entry),
      changes(entry),
    ]);
    failure.textContent = "";
    entries.replaceChildren(table(["Time", "Tick", "From", "Event", "Order", "What it changed"], rows, "None"));
    later.disabled = next === null;
    later.onclick = () => showEvents([...pages, next ?? 0]).catch(showFailure);
    earlier.disabled = pages.length === 0;
    earlier.onclick = () => showEvents(pages.slice(0, -1)).catch(showFailure);
  }

  /** @param {Error} error */
  const showFailure = (error) => failure.replaceChildren(error.message);

  // The address has the filter, so that support can send a colleague to one moment.
  const address = new URLSearchParams(location.hash.slice(1));
  const filters = Object.entries({ of: user, message, tick });
  for (const [name, input] of filters) {
    input.value = address.get(name) ?? "";
  }
  form.onsubmit = (event) => {
    event.preventDefault();
    const filled = filters.filter(([, input]) => input.value).map(([name, input]) => [name, input.value]);
    history.replaceState(null, "", `#${new URLSearchParams([["match", dispute.id], ...filled])}`);
    ask("dispute", { id: dispute.id, user: user.value.trim() })
      .then(showPlayers)
      .then(() => showEvents([]))
      .catch(showFailure);
  };
  showPlayers(dispute);
  await showEvents([]);
  place.replaceChildren(
    summary(dispute),
    panel("Players", players),
    ...pairingPanels(dispute.players),
    panel(
      "Timeline",
      lanes,
      legend,
      ...dispute.outages.map((outage) =>
        el(
          "p",
          { className: "outage" },
          `At ${clock(outage.tick * dispute.tickMs, 2)}, tick ${outage.tick}: ${explain(outage)}`,
        ),
      ),
    ),
    panel(
      "Events, in the order in which they were judged",
      form,
      failure,
      entries,
      el("p", { className: "dim" }, ABOUT_ORDER),
    ),
  );
}

/** @param {Dispute} dispute */
function summary({ verdict, summary, result, gameType, version, startedAt, ticks, tickMs }) {
  /** @type {[string, import("./page.js").Content][]} */
  const known = [
    ["Outcome", result ? badge(result.outcome) : "None recorded"],
    ["Game", `${gameType} ${version}`],
    ["Started (UTC)", startedAt.slice(0, 19).replace("T", " ")],
    ["Length", `${clock(ticks * tickMs)}, ${ticks} ticks`],
    ["Detail", result?.detail ?? ""],
    ["Figures", list(result?.figures ?? {})],
    ["Seed", result ? el("code", {}, result.seed) : ""],
  ];
  return panel(
    "Verdict",
    el("p", { id: "verdict" }, badge(verdict), " ", summary),
    facts(known.filter(([, value]) => value !== "")),
  );
}

/** @param {Figures} values */
const list = (values) =>
  Object.entries(values)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");

/** @param {Player[]} players */
function standings(players) {
  const rows = players.map(({ userId, parameters, lane, result }) => [
    el(
      "span",
      {},
      person(userId, parameters["lobby.name"]),
      " ",
      result?.won ? badge("winner") : "",
      result?.bot ? badge("bot") : "",
      "lobby.name" in parameters ? el("div", { className: "dim" }, userId) : "",
    ),
    result?.outcome ?? "",
    result?.team ?? "",
    result?.score ?? "",
    !result || result.quit === "NONE" ? "" : lane.isPutOutByGame ? "Put out by the game" : badge(result.quit),
    result?.botSeconds ? `${result.botSeconds.toFixed(1)} s` : "",
    result?.latency ?? "",
    list(result?.figures ?? {}),
    el("code", {}, list(parameters)),
  ]);
  return table(
    [
      "User",
      "Outcome",
      "Team",
      "Score",
      "Left early",
      "Played by a bot",
      "Round trip: least / mean / most",
      "Figures",
      "Parameters",
    ],
    rows,
    "Nobody",
  );
}

/** @param {Entry} entry */
const describe = ({ what, fields, ruling }) =>
  el(
    "span",
    {},
    ...(fields ? [el("b", {}, what), " ", el("code", {}, list(fields))] : [el("i", {}, what)]),
    " ",
    ruling ? badge(ruling) : "",
  );

/** @param {Entry} entry */
const order = ({ place, senders = 0, effect }) =>
  [senders > 1 ? `${place} of ${senders} by the draw` : "", effect?.heldMs ? `held ${effect.heldMs} ms` : ""]
    .filter(Boolean)
    .join(", ");

/** @param {Entry} entry */
const changes = ({ effect }) =>
  effect?.changes.length
    ? el("code", {}, effect.changes.join(", "))
    : el("i", {}, !effect ? "" : effect.hasFields ? "nothing" : "no score or figure");

/** @param {number} ms */
const seconds = (ms) => `${(ms / 1000).toFixed(1)} s`;

/** @param {Outage} outage */
const explain = ({ cause, lengthMs, parkedMs }) =>
  `The match stood still for about ${seconds(lengthMs)}, since ${CAUSES[cause]}.${
    cause === "CUT_OFF" ? "" : " It was left for a server to take over."
  }${parkedMs > 0 ? ` For ${seconds(parkedMs)} of that it was parked, since no server had its rules.` : ""}`;

/** @param {Dispute} dispute @param {(tick: number) => void} onPick */
function timeline({ players, outages, ticks, replayedTicks, tickMs }, onPick) {
  const scores = players.flatMap((player) => player.lane.scores.map(([, score]) => score));
  const least = Math.min(0, ...scores);
  const span = Math.max(1, Math.max(0, ...scores) - least);
  const x = (/** @type {number} */ tick) => (tick * WIDTH) / Math.max(1, ticks);
  const y = (/** @type {number} */ score) => SCORE_HEIGHT * (1 - (score - least) / span);
  const rows = players.flatMap(({ userId, parameters, lane }) => {
    const bars = lane.states.map(([from, state], index) => {
      const to = lane.states[index + 1]?.[0] ?? replayedTicks;
      const title = svg("title", {}, `${state} from ${clock(from * tickMs, 2)} to ${clock(to * tickMs, 2)}`);
      // A single tick of a long match must still show.
      return svg(
        "rect",
        { class: state, x: x(from), width: Math.max(2, x(to - from)), y: SCORE_HEIGHT + 4, height: 8 },
        title,
      );
    });
    const steps = lane.scores.map(([tick, score], index) =>
      index ? `H${x(tick)}V${y(score)}` : `M${x(tick)},${y(score)}`,
    );
    const line = svg("path", { class: "series0", d: steps.length ? `${steps.join("")}H${x(replayedTicks)}` : "" });
    const picture = svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${SCORE_HEIGHT + 12}`, preserveAspectRatio: "none" },
      ...bars,
      line,
      ...outages.map((outage) =>
        svg(
          "rect",
          { class: "outage", x: x(outage.tick) - 1.5, width: 3, y: 0, height: SCORE_HEIGHT + 12 },
          svg("title", {}, explain(outage)),
        ),
      ),
    );
    picture.onclick = (event) => {
      const box = picture.getBoundingClientRect();
      onPick(Math.floor((ticks * (event.clientX - box.x)) / box.width));
    };
    return [person(userId, parameters["lobby.name"]), picture];
  });
  const marks = [0, 1, 2, 3, 4].map((quarter) => el("span", {}, clock((ticks * tickMs * quarter) / 4, 1)));
  return el("div", { className: "timeline" }, ...rows, el("span", {}), el("div", { className: "axis" }, ...marks));
}
