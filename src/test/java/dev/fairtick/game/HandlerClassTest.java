package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.internal.util.Reflection;
import dev.fairtick.testing.TestMatch;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HandlerClassTest {
    private static final String SCANNED = "dev.fairtick.game.handlers";

    static final class Plain extends Game<Player<Plain>> {}

    private static GameType.Builder<Plain, Player<Plain>> rules() {
        return GameType.builder(Plain::new, Player::new);
    }

    @Test
    void aScannedClassValidatesAndHandlesSeveralMessagesForEachSender() {
        var match = TestMatch.builder(rules().handlersIn(SCANNED).build()).start();
        match.getPlayer(1).send(note(0, "a timer that must still know its player"));
        match.step();
        IntStream.of(5, 6, 13, 3).forEach(points -> match.getPlayer(2).send(add(points)));
        match.step(3);

        assertThat(match.getGame().getPlayers()).extracting(Player::getScore).containsExactly(20, 6);
        match.crashAndRecover();
    }

    @Test
    void aPackageIsFoundInAJarToo(@TempDir Path folder) throws Exception {
        String entry = SCANNED.replace('.', '/') + "/";
        try (var jar = new java.util.jar.JarOutputStream(Files.newOutputStream(folder.resolve("game.jar")));
                InputStream scoring = getClass().getResourceAsStream("handlers/Scoring.class")) {
            jar.putNextEntry(new java.util.jar.JarEntry(entry));
            jar.putNextEntry(new java.util.jar.JarEntry(entry + "Scoring.class"));
            scoring.transferTo(jar);
        }
        try (var loader =
                new URLClassLoader(new URL[] {folder.resolve("game.jar").toUri().toURL()}, null)) {
            assertThat(Reflection.classesIn(SCANNED, loader))
                    .extracting(Class::getSimpleName)
                    .containsExactly("Scoring");
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> rules().handlersIn("no.such"))
                .withMessageContaining("no class");
    }

    static class Base {
        Player<Plain> player;

        void on(Add add) {}
    }

    static final class Orphan extends Base {
        boolean validate(Note note) {
            return false;
        }
    }

    static final class TwoArguments extends Base {
        boolean validate(Player<Plain> sender, Add add) {
            return false;
        }
    }

    static final class Untyped extends Base {
        boolean validate(Object message) {
            return false;
        }
    }

    static final class Silent extends Base {
        void validate(Add add) {}
    }

    static final class Nameless {
        void on(Add add) {}
    }

    @Test
    void aClassThatWouldNotWorkAsItSeemsToIsRefused() {
        Map.of(
                        Orphan.class, "add on(Note)",
                        TwoArguments.class, "validate(Player, Add), which would never be called",
                        Untyped.class, "validate(Object), which would never be called",
                        Silent.class, "must return a boolean",
                        Nameless.class, "needs a field 'Player player'")
                .forEach((type, why) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> rules().handlers(type))
                        .withMessageContaining(why));
    }

    static class Ported implements MessageHandler<Player<Plain>, Add> {
        public boolean validate(Add add) {
            return false;
        }

        @Override
        public void on(Player<Plain> player, Add add) {}
    }

    @Test
    void aPortedValidateIsRefusedUnlessTheHandlerCallsItItself() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> rules().on(Add.class, new Ported()))
                .withMessageContaining("validate(Add), which would never be called");
        assertThatNoException()
                .isThrownBy(() -> rules().on(Add.class, new MessageHandler<>() {
                    @Override
                    public void on(Player<Plain> player, Add add) {
                        player.setScore(validate(add, 5) ? 1 : 0);
                    }

                    private boolean validate(Add add, int most) {
                        return add.points() <= most;
                    }
                }));
    }
}
