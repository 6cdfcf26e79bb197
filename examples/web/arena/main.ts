import { LobbyClient, LobbyError, RejectedError, SyncClient } from "@fairtick/client";
import { Cast } from "./cast.js";
import { Match } from "./match.js";
import { Painter } from "./painter.js";
import { steerReplay } from "./replay.js";
import { showResult } from "./result.js";
import { element, showMenu, showWaiting } from "./screens.js";
import { openSlowSocket } from "./slow-socket.js";
import { Tools } from "./tools.js";

const LAST_MATCH = "fairtick-arena-match";

const painter = new Painter(element("canvas"));
const tools = new Tools();
const options = {
  url: `ws://${location.hostname}:${document.body.dataset.port}`,
  trackInputs: true,
  openSocket: (url: string) => openSlowSocket(url, () => tools.addedMs),
};
let shown: Match | undefined;

/** The server's refusals are sentences. Anything else is the network's failure, in the browser's words. */
function showProblem(error: Error): void {
  const isRefusal = error instanceof RejectedError || error instanceof LobbyError;
  showMenu(isRefusal ? error.message : "The server has not answered for a minute. Try again once it is back.");
}

/** One match at a time has the field. */
function show(client: SyncClient, cast: Cast, isReplay = false): Match {
  shown?.close();
  const match = new Match(client, cast, painter, tools, isReplay);
  shown = match;
  client.over.catch((error) => shown === match && showProblem(error));
  return match;
}

function play(client: SyncClient, isPlayer = true): void {
  const { matchId, userId, token } = client;
  if (isPlayer) {
    sessionStorage.setItem(LAST_MATCH, JSON.stringify([matchId, String(userId), token]));
  }
  const cast = new Cast(userId);
  const match = show(client, cast);
  client.on("matchOver", (over) => {
    const backToResult = () => {
      leaveField();
      showResult(matchId, match.start, over, cast, isPlayer);
    };
    backToResult();
    element("#replay").onclick = () => {
      const viewer = new SyncClient({ ...options, matchId, userId, token, watchReplay: true });
      show(viewer, cast, true);
      steerReplay(viewer, backToResult);
    };
  });
}

function leaveField(): void {
  shown?.close();
  shown = undefined;
}

function backToMenu(): void {
  leaveField();
  sessionStorage.removeItem(LAST_MATCH);
  showMenu();
}

function openLobby(): LobbyClient {
  const client = new LobbyClient({ ...options, token: LobbyClient.guestToken("") })
    .on("match", (match) => play(match))
    .on("connection", (event) => {
      element("#offline").hidden = event !== "lost";
    });
  client.closed.catch(() => {
    lobby = undefined;
  });
  return client;
}

let lobby: LobbyClient | undefined = openLobby();

// After a reload the lobby leads back to a match that runs. One that has ended still has its result to show.
let isFirstStatus = true;
lobby.on("status", ({ state }) => {
  const [matchId, userId, token] = JSON.parse(sessionStorage.getItem(LAST_MATCH) ?? "[]") as string[];
  if (isFirstStatus && state === "idle" && matchId && document.body.dataset.screen === "menu") {
    play(new SyncClient({ ...options, matchId, userId: BigInt(userId), token }));
  }
  isFirstStatus = false;
});

for (const button of document.querySelectorAll<HTMLElement>("[data-play]")) {
  button.onclick = () => {
    showWaiting("Looking for a match", "If the server is away, this goes on as soon as it is back.", "cancel");
    lobby ??= openLobby();
    lobby.queue(`${button.dataset.play}-arena${tools.uses("equalising") ? "" : "-unequalized"}`).catch(showProblem);
  };
}
element("#cancel").onclick = () => {
  lobby?.cancel().catch(showProblem);
  showMenu();
};
element("#watch").onclick = () => {
  const matchId = element<HTMLInputElement>("#watched").value.trim();
  const userId = crypto.getRandomValues(new BigUint64Array(1))[0] >> 1n;
  return matchId
    ? play(new SyncClient({ ...options, matchId, userId, token: "watch" }), false)
    : showMenu("Ask a player for their match's id.");
};
element("#again").onclick = backToMenu;
element("#stop-watching").onclick = backToMenu;
