package dev.fairtick.internal.lobby;

import dev.fairtick.internal.pairing.Lineup;
import dev.fairtick.internal.pairing.Pool;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A match that is found and does not exist yet. */
final class Proposal {
    final List<Group> groups;
    /** Null for a room's own match. Its places are in the order of the groups. */
    final @Nullable Lineup lineup;

    final Set<Visitor> yetToAccept = new LinkedHashSet<>();
    long acceptByNs;
    boolean isBeingMade;

    Proposal(List<Group> groups, @Nullable Lineup lineup) {
        this.groups = groups;
        this.lineup = lineup;
    }

    List<Visitor> members() {
        return groups.stream().flatMap(group -> group.members.stream()).toList();
    }

    @Nullable
    Pool pool() {
        return groups.get(0).pool;
    }
}
