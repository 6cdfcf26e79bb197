package dev.fairtick.internal.lobby;

import dev.fairtick.internal.pairing.Entry;
import dev.fairtick.internal.pairing.Pool;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Visitors who all want the same match, and can play now: one alone, or all of a room. */
final class Group {
    final List<Visitor> members;
    /** Null for a room's own match. */
    final @Nullable Pool pool;

    /** Its place in the pool, until it is paired. */
    @Nullable
    Entry entry;

    @Nullable
    Proposal proposal;

    Group(List<Visitor> members, @Nullable Pool pool) {
        this.members = List.copyOf(members);
        this.pool = pool;
    }

    /** Since the last of them came. */
    long sinceNs() {
        return members.stream()
                .map(member -> Objects.requireNonNull(member.wish).sinceNs())
                .reduce((one, other) -> one - other > 0 ? one : other)
                .orElseThrow();
    }
}
