package dev.fairtick.internal.journal;

import dev.fairtick.game.Outcome;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Cursor;
import java.time.Instant;
import java.util.List;

/** A finished match, with the latest times of its tickets. */
public record Ending(MatchSetup setup, Result result, long issuedAtMillis, long expiresAtMillis) {
    /** Enough to tell a latecomer the result, and none of the players' parameters. */
    public Store.Tombstone toTombstone() {
        byte[] header = Format.header(setup.with(
                setup.entrants().stream().map(Entrant::withoutParameters).toList(), List.of()));
        byte[] end = ResultFormat.write(result.forClients());
        ByteQueue summary = new ByteQueue();
        summary.putEntry(header, 0, header.length);
        summary.putEntry(end, 0, end.length);
        summary.putLong(issuedAtMillis);
        summary.putInt(Bytes.crc32c(summary.toArray(), summary.size()));
        return new Store.Tombstone(summary.toArray(), issuedAtMillis, expiresAtMillis);
    }

    /** The store goes on minding the tickets' expiry. It throws {@link IllegalArgumentException} for damage. */
    public static Ending fromSummary(byte[] summary) {
        Cursor in = new Cursor().over(summary, 0, summary.length);
        MatchSetup setup = Format.readHeader(in.getBytes(in.getInt()), 0);
        Result result = ResultFormat.read(in.getBytes(in.getInt()), setup, null);
        // An earlier release's summary ends here.
        if (in.remaining() == 0) {
            return new Ending(setup, result, 0, 0);
        }
        long issuedAtMillis = in.getLong();
        if (Bytes.crc32c(summary, in.position()) != in.getInt()) {
            throw new IllegalArgumentException("a summary's checksum is wrong");
        }
        return new Ending(setup, result, issuedAtMillis, 0);
    }

    /** The same scores, for a match that the host ends. */
    public Ending aborted(String reason, long nowMillis) {
        Result aborted = result.endedBy(Outcome.HOST_ABORTED, reason, Instant.ofEpochMilli(nowMillis));
        return new Ending(setup, aborted, issuedAtMillis, expiresAtMillis);
    }
}
