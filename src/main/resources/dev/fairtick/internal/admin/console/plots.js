import { el, svg } from "./page.js";

const WIDTH = 300;
const HEIGHT = 80;

/** @typedef {Record<string, number>} Sample */
/** @typedef {{title: string, least: number, series: Record<string, string>, format: (value: number) => string}} Plot */

/** @param {number} value */
const bytes = (value) =>
  value < 2 ** 20 ? `${(value / 1024).toFixed(1)} KiB/s` : `${(value / 2 ** 20).toFixed(1)} MiB/s`;

/** Each series is a sample's field, with its label. @type {Plot[]} */
const PLOTS = [
  { title: "Load", least: 100, series: { load: "loop" }, format: (value) => `${value}%` },
  {
    title: "Tick lateness",
    least: 5,
    series: { meanLateness: "mean", p99Lateness: "p99 ≤" },
    format: (value) => `${value.toFixed(1)} ms`,
  },
  {
    title: "Players",
    least: 10,
    series: { players: "seats", matches: "matches" },
    format: (value) => value.toLocaleString("en"),
  },
  { title: "Traffic", least: 10_240, series: { sent: "out", received: "in" }, format: bytes },
];

/** One sample for each second, the newest last. @param {Sample[]} samples */
export const plots = (samples) => PLOTS.map((plot) => draw(plot, samples));

/** @param {Plot} plot @param {Sample[]} samples */
function draw({ title, least, series, format }, samples) {
  const fields = Object.keys(series);
  const top = Math.max(least, ...samples.flatMap((sample) => fields.map((field) => sample[field])));
  const seconds = samples.length <= 60 ? 60 : 300;
  const x = (/** @type {number} */ index) => WIDTH - ((samples.length - 1 - index) * WIDTH) / (seconds - 1);
  const lines = fields.map((field, number) =>
    svg("polyline", {
      class: `series${number}`,
      points: samples.map((sample, index) => `${x(index)},${HEIGHT * (1 - sample[field] / top)}`).join(" "),
    }),
  );
  const legend = fields.map((field, number) =>
    el(
      "span",
      {},
      `${series[field]} `,
      el("b", { className: `series${number}` }, format(samples.at(-1)?.[field] ?? 0)),
    ),
  );
  return el(
    "figure",
    { className: "panel" },
    el("figcaption", {}, el("h2", {}, title), ...legend),
    el("div", { className: "axis" }, format(top)),
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", role: "img", "aria-label": title },
      ...lines,
    ),
    el("div", { className: "axis" }, el("span", {}, `${seconds / 60} min ago`), el("span", {}, "now")),
  );
}
