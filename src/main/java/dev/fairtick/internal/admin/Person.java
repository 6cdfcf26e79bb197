package dev.fairtick.internal.admin;

import dev.fairtick.internal.referee.Entrant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Whom or what a visitor is looking for, with commas between several. A number is a whole user id or name, so that user
 * 1 is not also user 10. Any other text is a part of a name in the lobby, or of a match's id, in either case.
 */
record Person(List<String> terms) {
    static final String NAME = "lobby.name";

    private static final Pattern NUMBER = Pattern.compile("-?\\d+");

    static Person of(String text) {
        return new Person(Stream.of(text.split(",", -1))
                .map(term -> term.strip().toLowerCase(Locale.ROOT))
                .filter(term -> !term.isEmpty())
                .toList());
    }

    /** With no text, everyone is. */
    boolean is(long userId, Map<String, String> parameters) {
        return terms.isEmpty() || terms.contains(Long.toString(userId)) || fits(parameters.getOrDefault(NAME, ""));
    }

    boolean fits(String nameOrMatchId) {
        String whole = nameOrMatchId.toLowerCase(Locale.ROOT);
        return terms.stream()
                .anyMatch(term -> whole.equals(term)
                        || (whole.contains(term) && !NUMBER.matcher(term).matches()));
    }

    boolean is(Entrant entrant) {
        return is(entrant.userId(), entrant.parameters());
    }
}
