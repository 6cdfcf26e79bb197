package dev.fairtick.game.unextended;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.game.Player;

/** A base that no handler of its package extends. */
public abstract class Checks {
    boolean validate(Note note) {
        return false;
    }

    static final class Adding {
        Player<?> player;

        void on(Add add) {}
    }
}
