package dev.fairtick.internal.viewing;

import dev.fairtick.auth.Ticket;
import java.nio.file.Path;
import java.util.List;

/** Where a server keeps replays, for how long, and for whom. */
public record ReplayConfig(Path folder, long keptMs, Access access) {
    /** The host's rule. */
    public interface Access {
        boolean allows(Ticket ticket, List<Long> players, long side);
    }
}
