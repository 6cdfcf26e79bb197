import { Match, type Pass } from "./match.js";
import { Painter } from "./painter.js";
import { element, showMenu, showWaiting } from "./screens.js";
import { Tools } from "./tools.js";

// Kept for this tab, so that a reload takes its seat again.
const STORED_PASS = "fairtick-arena-pass";

const painter = new Painter(element("canvas"));
const tools = new Tools();

async function fetchPass(mode: string): Promise<Pass> {
  const response = await fetch(`/play/${mode}?${tools.uses("equalising") ? "" : "&unequalized"}`, { method: "POST" });
  if (response.status !== 200) {
    throw new Error(response.status === 204 ? "There is no match to watch" : `The backend answered ${response.status}`);
  }
  return response.json();
}

async function play(pass: Pass | Promise<Pass>): Promise<void> {
  try {
    const granted = await pass;
    sessionStorage.setItem(STORED_PASS, JSON.stringify(granted));
    showWaiting("Connecting");
    if (!(await new Match(granted, painter, tools).finish())) {
      showMenu("That match is over.");
    }
  } catch (error) {
    showMenu(error instanceof Error ? error.message : String(error));
  }
  sessionStorage.removeItem(STORED_PASS);
}

for (const button of document.querySelectorAll<HTMLElement>("[data-play]")) {
  button.onclick = () => {
    showWaiting("Connecting");
    return play(fetchPass(button.dataset.play ?? ""));
  };
}
element("#again").onclick = () => location.reload();

const stored = sessionStorage.getItem(STORED_PASS);
if (stored) {
  await play(JSON.parse(stored));
}
