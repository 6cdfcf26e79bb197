package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import org.jspecify.annotations.Nullable;

/** Someone who has just come to watch: see {@link GameType.Builder#onSpectator}. */
public final class NewSpectator {
    private final long userId;
    private @Nullable MessageWriter writer;

    NewSpectator(long userId, MessageWriter writer) {
        this.userId = userId;
        this.writer = writer;
    }

    /** The id that the ticket proved. */
    public long getUserId() {
        return userId;
    }

    /**
     * Sends a message to this spectator alone.
     *
     * @throws IllegalStateException once the hook that was given the spectator has returned
     */
    public void write(MessageBuilder message) {
        if (writer == null) {
            throw new IllegalStateException(
                    "NewSpectator.write works only inside its hook: later, use writeToSpectators");
        }
        writer.to(MatchPort.NEW_SPECTATOR, writer.draftOf(message));
    }

    void endHook() {
        writer = null;
    }
}
