package dev.fairtick.internal.journal;

import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.referee.Event;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Takes down one match as it goes. No call may block or throw. */
public interface Journal {
    void event(Event event, int seat, byte[] data, int from, int length);

    /** Closes a tick with the checksum of all that the game has sent and scored so far. */
    void endTick(int tick, int checksum);

    void end(MatchResult result);

    @Nullable
    Path file();
}
