package dev.fairtick.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.store.Store.Hang;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HangNotesTest {
    private final Map<Long, Hang> stored = new HashMap<>();
    private final HangNotes notes = new HangNotes(hang -> stored.put(hang.key(), hang), 5_000);

    private void look(Hang hang, int times) {
        for (int i = 0; i < times; i++) {
            notes.look(hang);
        }
    }

    @Test
    void ticksThatAreOnlySlowAreNotNoted() {
        look(new Hang(1, 10, 7), 3);
        look(new Hang(1, 11, 7), 3);
        assertThat(stored).isEmpty();
    }

    @Test
    void oneThatReturnsIsClearedWhenAnotherHangs() {
        look(new Hang(1, 10, 7), 4);
        assertThat(stored.get(1L)).isEqualTo(new Hang(1, 10, 7));
        look(new Hang(2, 10, 8), 4);
        assertThat(stored.values()).containsOnly(new Hang(1, -1, 0), new Hang(2, 10, 8));
    }
}
