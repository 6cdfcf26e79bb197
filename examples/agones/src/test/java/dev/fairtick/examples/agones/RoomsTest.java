package dev.fairtick.examples.agones;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RoomsTest {
    private final Rooms rooms = new Rooms(Duration.ofNanos(100));

    @Test
    void aSlotGoesBackOnceHoweverLateAndOftenItsAllocationIsSeen() {
        rooms.over("m", 0);
        rooms.allocated("m", 1);
        rooms.playing(Set.of("m"), 1);
        assertThat(rooms.toGiveBack(2)).containsExactly("m");
        rooms.givenBack("m", 2);
        rooms.allocated("m", 3);
        rooms.over("m", 3);
        assertThat(rooms.toGiveBack(1_000)).isEmpty();
    }

    @Test
    void onlyASlotWhosePlayersNeverCameExpires() {
        rooms.allocated("absent", 0);
        rooms.allocated("long", 0);
        rooms.playing(Set.of("long"), 50);
        assertThat(rooms.toGiveBack(100)).isEmpty();
        assertThat(rooms.expectsAnyone()).isTrue();
        assertThat(rooms.toGiveBack(101)).containsExactly("absent");
        assertThat(rooms.expectsAnyone()).isFalse();
    }

    @Test
    void aMatchThatLeavesFreesItsSlotAndAnAdoptedOneHasNone() {
        rooms.allocated("handed over", 0);
        rooms.playing(Set.of("handed over", "adopted"), 1);
        rooms.playing(Set.of(), 2);
        rooms.over("adopted", 2);
        assertThat(rooms.toGiveBack(3)).containsExactly("handed over");
    }
}
