import { matchView } from "./match.js";
import { overview } from "./overview.js";
import { hasToken, keepToken, Problem, pageOf } from "./page.js";
import { userView } from "./user.js";

const REFRESH_MS = 1000;

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @param {string} id @param {(value: string) => void} action */
function onSubmit(id, action) {
  const form = /** @type {HTMLFormElement} */ (document.getElementById(id));
  form.onsubmit = (event) => {
    event.preventDefault();
    action(form.querySelector("input")?.value ?? "");
    form.reset();
  };
}

/** Shows the view that the address names, and refreshes it until another takes its place. */
async function navigate() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const id = fragment.get("match");
  const user = fragment.get("user");
  const token = fragment.get("token");
  if (token !== null) {
    keepToken(token);
    // The address is for sharing, and the token is not.
    fragment.delete("token");
    history.replaceState(null, "", fragment.size === 0 ? "./" : `#${fragment}`);
  }
  const place = document.createElement("div");
  find("main").replaceChildren(place);
  const refresh = id !== null ? matchView(place, id) : user !== null ? userView(place, user) : overview(place);
  while (place.isConnected) {
    const failure = document.hidden ? undefined : await refresh().catch((error) => error);
    if (place.isConnected) {
      const locked = failure instanceof Problem && failure.status === 401;
      find("#unlock").hidden = !locked;
      place.hidden = locked;
      place.classList.toggle("stale", !!failure);
      find("#problem").textContent = !failure || (locked && !hasToken()) ? "" : failure.message;
    }
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  }
}

onSubmit("open", (text) => {
  location.hash = pageOf(text);
});
onSubmit("unlock", (token) => {
  keepToken(token);
  navigate();
});
addEventListener("hashchange", navigate);
navigate();
