package dev.fairtick.examples.scorerace;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.examples.scorerace.messages.PlayerInput;
import dev.fairtick.game.MessageBuilder;
import java.util.function.BiConsumer;

/** Plays score-race at a steady pace. Register it as a client's handler of GameState. */
public final class Bot implements BiConsumer<SyncClient, GameState> {
    private final MessageBuilder out = new MessageBuilder();
    private final int points;
    private final int everyTicks;
    private int nextGameTick;

    public Bot(int points, int everyTicks) {
        this.points = points;
        this.everyTicks = everyTicks;
    }

    @Override
    public void accept(SyncClient client, GameState state) {
        if (state.gameTickCount() >= nextGameTick) {
            nextGameTick = state.gameTickCount() + everyTicks;
            client.send(PlayerInput.of(out, Math.min(points, ScoreRace.GOAL - state.playerScore())));
        }
    }
}
