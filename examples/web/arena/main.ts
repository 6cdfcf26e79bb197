import { LobbyClient, SyncClient } from "@fairtick/client";
import { Match } from "./match.js";
import { Painter } from "./painter.js";
import { element, showMenu, showWaiting } from "./screens.js";
import { openSlowSocket } from "./slow-socket.js";
import { Tools } from "./tools.js";

const painter = new Painter(element("canvas"));
const tools = new Tools();
const options = {
  url: `ws://${location.hostname}:${document.body.dataset.port}`,
  giveUpAfterMs: 10_000,
  trackInputs: true,
  openSocket: (url: string) => openSlowSocket(url, () => tools.addedMs),
};
const showProblem = (error: Error) => showMenu(error.message);

async function play(client: SyncClient): Promise<void> {
  showWaiting("Connecting");
  element("#match-id").textContent = client.matchId;
  await new Match(client, painter, tools)
    .finish()
    .then((wasSeen) => wasSeen || showMenu("That match is over."), showProblem);
}

// After a reload it also leads back to the match.
const lobby = new LobbyClient({ ...options, token: LobbyClient.guestToken("Runner") }).on("match", play);

for (const button of document.querySelectorAll<HTMLElement>("[data-play]")) {
  button.onclick = () => {
    showWaiting("Connecting");
    lobby.queue(`${button.dataset.play}-arena${tools.uses("equalising") ? "" : "-unequalized"}`).catch(showProblem);
  };
}
element("#watch").onclick = () => {
  const matchId = element<HTMLInputElement>("#watched").value.trim();
  const userId = crypto.getRandomValues(new BigUint64Array(1))[0] >> 1n;
  return matchId
    ? play(new SyncClient({ ...options, matchId, userId, token: "watch" }))
    : showMenu("Ask a player for their match's id.");
};
element("#again").onclick = () => location.reload();
