import { LobbyClient, LobbyError, type MatchOver, RejectedError, SyncClient } from "@fairtick/client";
import { Cast } from "./cast.js";
import { Match, type Visit } from "./match.js";
import { Painter } from "./painter.js";
import { steerReplay } from "./replay.js";
import { showResult } from "./result.js";
import { element, showMenu, showWaiting } from "./screens.js";
import { openSlowSocket } from "./slow-socket.js";
import { Tools } from "./tools.js";

const LAST_MATCH = "fairtick-arena-match";
const SPECTATOR_TOKEN = "watch";

const painter = new Painter(element("canvas"));
const tools = new Tools();
const options = {
  url: `ws://${location.hostname}:${document.body.dataset.port}`,
  trackInputs: true,
  openSocket: (url: string) => openSlowSocket(url, () => tools.addedMs),
};
let shown: Match | undefined;

/** For someone who is out, it waits for the end of their match. */
let awaited: SyncClient | undefined;
let onCancel = backToMenu;

/** A refusal is a code and a sentence. Anything else is the network's failure, of which the menu has its own notice. */
function showProblem(error: Error): void {
  const isRefusal = error instanceof RejectedError || error instanceof LobbyError;
  leaveField();
  sessionStorage.removeItem(LAST_MATCH);
  showMenu(isRefusal ? error.message.replace(/^[A-Z_]+: /, "") : "");
}

/** One match at a time has the field. */
function show(client: SyncClient, cast: Cast, role: Visit): Match {
  leaveField();
  const match = new Match(client, cast, painter, tools, role);
  shown = match;
  client.over.catch((error) => shown === match && showProblem(error));
  return match;
}

function spectate(matchId: string): SyncClient {
  const userId = crypto.getRandomValues(new BigUint64Array(1))[0] >> 1n;
  return new SyncClient({ ...options, matchId, userId, token: SPECTATOR_TOKEN });
}

function play(client: SyncClient): void {
  const { matchId, userId, token } = client;
  const isPlayer = token !== SPECTATOR_TOKEN;
  sessionStorage.setItem(LAST_MATCH, JSON.stringify([matchId, String(userId), token]));
  const cast = new Cast(userId);
  const match = show(client, cast, isPlayer ? "player" : "spectator");
  const onOver = (over: MatchOver) => {
    const backToResult = () => {
      leaveField();
      showResult(matchId, match.start, over, cast, isPlayer);
    };
    backToResult();
    if (over.matchContinues()) {
      awaited = spectate(matchId).on("matchOver", onOver);
      awaited.over.catch(() => {});
    }
    element("#replay").onclick = () => {
      const viewer = new SyncClient({ ...options, matchId, userId, token, watchReplay: true });
      show(viewer, cast, "replay");
      steerReplay(viewer, backToResult);
      onCancel = backToResult;
    };
  };
  client.on("matchOver", onOver);
  onCancel = backToMenu;
}

function leaveField(): void {
  shown?.close();
  awaited?.close();
  shown = awaited = undefined;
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

// After a reload the lobby leads a player back to a match that runs, but not to a result, and no spectator.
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
    onCancel = () => {
      lobby?.cancel().catch(showProblem);
      showMenu();
    };
    lobby ??= openLobby();
    lobby.queue(`${button.dataset.play}-arena${tools.uses("equalising") ? "" : "-unequalized"}`).catch(showProblem);
  };
}
element("#cancel").onclick = () => onCancel();
element("#watch").onsubmit = (event) => {
  event.preventDefault();
  const matchId = element<HTMLInputElement>("#watched").value.trim();
  return matchId ? play(spectate(matchId)) : showMenu("Ask a player for their match's id.");
};
element("#again").onclick = backToMenu;
element("#stop-watching").onclick = backToMenu;
