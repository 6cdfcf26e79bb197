package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.util.Text;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The parameters on which all tickets agree. To ask for one on which they do not is a mistake, and not a null. */
final class SharedParameters extends AbstractMap<String, String> {
    private final Map<String, String> agreed;
    private final Set<String> disputed = new HashSet<>();

    SharedParameters(MatchPort match) {
        Map<String, String> shared = new TreeMap<>(match.seats.get(0).parameters);
        for (Seat seat : match.seats.stream().filter(any -> !any.isBot).toList()) {
            shared.entrySet().retainAll(seat.parameters.entrySet());
            disputed.addAll(match.settings.isLenient() ? Set.of() : seat.parameters.keySet());
        }
        disputed.removeAll(shared.keySet());
        agreed = Collections.unmodifiableMap(shared);
    }

    @Override
    public Set<Entry<String, String>> entrySet() {
        return agreed.entrySet();
    }

    @Override
    public boolean containsKey(Object name) {
        return get(name) != null;
    }

    @Override
    public @Nullable String get(Object name) {
        if (disputed.contains(name)) {
            throw new IllegalStateException(
                    "The match's tickets disagree on the parameter " + Text.quote(name.toString())
                            + ". Give it one value in all of them, or read each player's own getGameParameters()");
        }
        return agreed.get(name);
    }
}
