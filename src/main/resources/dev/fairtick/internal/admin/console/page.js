// Whatever comes from the server enters the page as text, through el().

const TOKEN = "fairtick-console-token";

/** @typedef {Node | string | number} Content */

/** An answer that is not 200, or with a status of 0, none. */
export class Problem extends Error {
  /** @param {number} status @param {string} text */
  constructor(status, text) {
    super(text);
    this.status = status;
  }
}

/** @param {string} token */
export const keepToken = (token) => sessionStorage.setItem(TOKEN, token.replace(/[^!-~]/g, ""));

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

/** @param {string} route @param {Record<string, string | number>} query */
export async function ask(route, query = {}) {
  const token = sessionStorage.getItem(TOKEN);
  const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  const response = await fetch(`api/${route}?${search}`, {
    headers: token ? { Authorization: `Bearer ${token}` } : {},
  }).catch(() => {
    throw new Problem(0, "The server does not answer. It may have stopped.");
  });
  const body = await response.json().catch(() => ({}));
  if (response.status !== 200) {
    throw new Problem(response.status, body.problem ?? body.progress ?? `The server answered ${response.status}`);
  }
  return body;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Record<string, string | number | boolean>} properties @param {Content[]} content
 * @returns {HTMLElementTagNameMap[T]}
 */
export function el(tag, properties, ...content) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...content.map((item) => (item instanceof Node ? item : String(item))));
  return element;
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} content */
export function svg(tag, attributes, ...content) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...content);
  return element;
}

/** @param {string[]} headings @param {Content[][]} rows @param {string} ifEmpty */
export function table(headings, rows, ifEmpty) {
  if (rows.length === 0) {
    return el("p", { className: "dim" }, ifEmpty);
  }
  return el(
    "table",
    {},
    el("thead", {}, el("tr", {}, ...headings.map((heading) => el("th", {}, heading)))),
    el("tbody", {}, ...rows.map((row) => el("tr", {}, ...row.map((cell, at) => cellOf(headings[at], cell))))),
  );
}

/** A narrow screen has no row of headings, and shows each beside its value. @param {string} heading @param {Content} content */
function cellOf(heading, content) {
  const cell = el("td", {}, content);
  cell.dataset.heading = cell.textContent ? heading : "";
  return cell;
}

/** Leaves what has not changed in place, so that a selection or a click on it survives. @param {Element} place @param {Node[]} content */
export function show(place, ...content) {
  content.forEach((node, index) => {
    const old = place.childNodes[index];
    if (!old) {
      place.append(node);
    } else if (old instanceof Element && node instanceof Element && old.cloneNode().isEqualNode(node.cloneNode())) {
      show(old, ...node.childNodes);
    } else if (!old.isEqualNode(node)) {
      old.replaceWith(node);
    }
  });
  while (place.childNodes.length > content.length) {
    place.lastChild?.remove();
  }
}

/** @param {string} title @param {Content[]} content */
export const panel = (title, ...content) => el("section", { className: "panel" }, el("h2", {}, title), ...content);

/** @param {string} word one of the server's own */
export const badge = (word) => el("span", { className: `badge ${word.toLowerCase()}` }, word.replaceAll("_", " "));

/** @param {string} id */
export const pageOf = (id) => `#match=${encodeURIComponent(id)}`;

/** @param {string} id */
export const matchLink = (id) => el("a", { href: pageOf(id) }, el("bdi", {}, id));

/** A user by their name, if they have one, with a link to their matches. @param {string} userId @param {string} name */
export const person = (userId, name = "") =>
  el("a", { href: `#user=${userId}`, title: `User ${userId}` }, el("bdi", {}, name || userId));

/** @param {[string, Content][]} pairs */
export const facts = (pairs) =>
  el("dl", {}, ...pairs.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value))));

/** Minutes and seconds. @param {number} ms @param {number} decimals */
export function clock(ms, decimals = 0) {
  const seconds = Math.floor(ms / 10 ** (3 - decimals)) / 10 ** decimals;
  return `${Math.floor(seconds / 60)}:${(seconds % 60).toFixed(decimals).padStart(decimals ? 3 + decimals : 2, "0")}`;
}
