import { type MatchOver, type MatchSuccess, OutcomeCode, QuitCode } from "@fairtick/client";
import { type Cast, nameOf } from "./cast.js";
import { element, rank, say, showScreen } from "./screens.js";

const CALLED_OFF: Partial<Record<OutcomeCode, string>> = {
  [OutcomeCode.SERVER_SHUTDOWN]: "The server was away for too long. Nobody has won or lost.",
  [OutcomeCode.HOST_ABORTED]: "The server has ended it. Nobody has won or lost.",
  [OutcomeCode.GAME_ERROR]: "The game has failed. Nobody has won or lost.",
  [OutcomeCode.NEVER_STARTED]: "It never began.",
};

const whyOut = (quit: QuitCode) =>
  quit === QuitCode.FORFEIT ? "gave up" : quit === QuitCode.BAD_INPUT ? "put out" : "away too long";

/** The start is missing if the match was over before this page saw any of it. */
export function showResult(
  matchId: string,
  start: MatchSuccess | undefined,
  over: MatchOver,
  cast: Cast,
  hasReplay: boolean,
): void {
  cast.seatAll(over);
  const players = Array.from({ length: over.rosterLength() }, (_, seat) => over.roster(seat))
    .filter((entry) => entry !== null)
    // Not the bots that gave way to people.
    .filter((entry) => entry.quit() === QuitCode.NONE || !cast.of(entry.userId()).isBot)
    .map((entry) => {
      const isOut = entry.quit() !== QuitCode.NONE;
      const note = isOut ? `out: ${whyOut(entry.quit())}` : "";
      return { userId: entry.userId(), score: entry.score(), won: entry.won(), isOut, note };
    });
  const own = players.find((player) => player.userId === cast.you);
  const winners = players.filter((player) => player.won).map((player) => cast.of(player.userId));
  const calledOff = over.matchContinues() ? undefined : CALLED_OFF[over.outcome()];
  const win = winners.length !== 1 ? "It's a draw" : winners[0].isYou ? "You win!" : `${winners[0].name} wins`;
  say("#verdict", calledOff ? "The match was called off" : own?.isOut ? "You are out" : win);
  say("#reason", calledOff ?? (over.matchContinues() ? "The others play on." : own?.isOut ? `${win}.` : ""));
  rank("#ranking", over.matchContinues() && own ? [own] : players, cast);
  say("#result-id", matchId);
  say("#own-name", own ? `You played as ${nameOf(own.userId)}.` : "");
  element("#replay").hidden = !hasReplay || over.matchContinues() || over.outcome() === OutcomeCode.NEVER_STARTED;
  showScreen("over");
  say("#proof", "");
  const seed = over.seedArray();
  if (seed && start) {
    crypto.subtle.digest("SHA-256", seed.slice()).then((hash) => {
      const isPromised = new Uint8Array(hash).join() === start.seedHashArray()?.join();
      say(
        "#proof",
        isPromised
          ? "✓ The revealed seed matches the hash given at the start."
          : "The revealed seed is not the one promised at the start.",
      );
    });
  }
}
