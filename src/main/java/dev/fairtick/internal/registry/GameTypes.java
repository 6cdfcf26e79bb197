package dev.fairtick.internal.registry;

import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The game types of one server. Of several versions with one name, the highest takes new matches. */
public record GameTypes(List<Rules> all) {

    public boolean anyEqualizes() {
        return all.stream().anyMatch(type -> type.settings().get(Setting.EQUALIZE_MS) > 0);
    }

    /** Null if there is no such type. */
    public @Nullable Rules forNewMatch(Ticket ticket) {
        return forNewMatch(nameIn(ticket));
    }

    /** Null if there is no such type. The empty name stands for the first. */
    public @Nullable Rules forNewMatch(String nameOrEmpty) {
        String name = nameOrEmpty.isEmpty() ? all.get(0).name() : nameOrEmpty;
        return all.stream()
                .filter(type -> type.name().equals(name))
                .max(Comparator.comparingInt(Rules::versionNumber))
                .orElse(null);
    }

    /** Stands in for a match of which nothing but the id can be read. */
    public MatchSetup unknown(String matchId) {
        return MatchSetup.of(
                matchId,
                Rules.withoutGame("", all.get(0).settings(), List.of()),
                0,
                new byte[RandomStream.SEED_BYTES],
                List.of());
    }

    public String nameIn(Ticket ticket) {
        return ticket.getGameType().orElse(all.get(0).name());
    }

    /** The very version that a match began on, with the settings of that time, or null if it is not here. */
    public @Nullable Rules forStoredMatch(MatchSetup setup) {
        return all.stream()
                .filter(type -> type.label().equals(setup.rulesLabel()))
                .map(type -> type.with(setup.settings()))
                .findAny()
                .orElse(null);
    }
}
