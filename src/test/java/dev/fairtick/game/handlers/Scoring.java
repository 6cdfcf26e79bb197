package dev.fairtick.game.handlers;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.game.Player;

/** In the Skillz SDK's style, and found by a scan. */
final class Scoring {
    private Player<?> player;

    Object validate(Add add) {
        return add.points() == 13 ? null : add.points() <= 5;
    }

    int on(Add add) {
        player.setScore(player.getScore() + add.points());
        return 0;
    }

    void onRefused(Add add) {
        player.setScore(player.getScore() - 1);
    }

    private void on(Note note) {
        player.getGame().after(2, () -> player.setScore(player.getScore() + 20));
    }
}
