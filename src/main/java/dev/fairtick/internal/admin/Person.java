package dev.fairtick.internal.admin;

import dev.fairtick.internal.referee.Entrant;
import java.util.Map;

/** Whom a visitor is looking for: a user by their id, or anyone whose name in the lobby is this, in either case. */
record Person(String text) {
    static final String NAME = "lobby.name";

    Person {
        text = text.strip();
    }

    /** With no text, everyone is. */
    boolean is(long userId, Map<String, String> parameters) {
        return text.isEmpty() || text.equals(Long.toString(userId)) || text.equalsIgnoreCase(parameters.get(NAME));
    }

    boolean is(Entrant entrant) {
        return is(entrant.userId(), entrant.parameters());
    }
}
