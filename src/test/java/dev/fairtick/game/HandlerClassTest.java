package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.flatbuffers.Table;
import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.game.unextended.Checks;
import dev.fairtick.internal.util.PackageScan;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPackageIsFoundInAJarToo(boolean withFolders, @TempDir Path folder) throws Exception {
        String entry = SCANNED.replace('.', '/') + "/";
        try (var jar = new java.util.jar.JarOutputStream(Files.newOutputStream(folder.resolve("game.jar")));
                InputStream scoring = getClass().getResourceAsStream("handlers/Scoring.class")) {
            if (withFolders) {
                jar.putNextEntry(new java.util.jar.JarEntry(entry));
            }
            jar.putNextEntry(new java.util.jar.JarEntry(entry + "Scoring.class"));
            scoring.transferTo(jar);
        }
        try (var loader =
                new URLClassLoader(new URL[] {folder.resolve("game.jar").toUri().toURL()}, null)) {
            assertThat(PackageScan.classesIn(SCANNED, loader))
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

    /** The interface's method is there, and hides that nothing calls the other. */
    static final class Overloaded implements MessageHandler<Player<Plain>, Add> {
        @Override
        public boolean validate(Player<Plain> player, Add add) {
            return true;
        }

        boolean validate(Add add) {
            return false;
        }

        @Override
        public void on(Player<Plain> player, Add add) {}
    }

    static final class Special extends Player<Plain> {}

    static final class WrongPlayer implements MessageHandler<Player<Plain>, Add> {
        public boolean validate(Special player, Add add) {
            return false;
        }

        @Override
        public void on(Player<Plain> player, Add add) {}
    }

    static final class WrongMessage implements MessageHandler<Player<Plain>, Add> {
        boolean validate(Player<Plain> player, Note note) {
            return false;
        }

        @Override
        public void on(Player<Plain> player, Add add) {}
    }

    abstract static class Shared<M extends Table> implements MessageHandler<Player<Plain>, M> {
        boolean validate(Note note) {
            return false;
        }
    }

    static final class Sharing extends Shared<Add> {
        @Override
        public void on(Player<Plain> player, Add add) {}
    }

    @Test
    void aValidateThatIsNotTheInterfacesIsRefused() {
        List.of(new Ported(), new Overloaded(), new WrongPlayer(), new WrongMessage())
                .forEach(handler -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> rules().on(Add.class, handler))
                        .withMessageContainingAll("would never be called", "another name"));
        rules().on(Add.class, new Sharing());
    }

    static class ForAny<P extends Special, M extends Table> implements MessageHandler<P, M> {
        @Override
        public boolean validate(P player, M message) {
            return false;
        }

        @Override
        public void on(P player, M message) {}
    }

    static final class Narrowed extends ForAny<Special, Add> {
        @Override
        public boolean validate(Special player, Add add) {
            return true;
        }
    }

    static class Erased<M extends Table> implements MessageHandler<Special, M> {
        @Override
        public boolean validate(Special player, Table message) {
            return false;
        }

        @Override
        public void on(Special player, M message) {}
    }

    static class Unrelated {
        public boolean validate(Special player, Add add) {
            return false;
        }
    }

    static final class Inheriting extends Unrelated implements MessageHandler<Special, Add> {
        @Override
        public void on(Special player, Add add) {}
    }

    @Test
    void aValidateMayOverrideThroughAnyBase() {
        List<MessageHandler<Special, Add>> handlers =
                List.of(new ForAny<>(), new ForAny<>() {}, new Narrowed(), new Erased<>() {}, new Inheriting());
        handlers.forEach(handler ->
                assertThatNoException().isThrownBy(() -> new Routes<Special>().add(Add.class, handler, false)));
    }

    static final class Checking extends Checks {
        Player<Plain> player;

        void on(Note note) {}
    }

    @Test
    void aScannedBaseWithAValidateMustBeExtended() {
        var rules = rules().handlersIn(Checks.class.getPackageName());
        rules.build();
        assertThatIllegalArgumentException()
                .isThrownBy(rules.on(Note.class, (player, note) -> {})::build)
                .withMessageContainingAll("Checks has validate(Note)", "no handler extends it");
        rules().handlersIn(Checks.class.getPackageName())
                .handlers(Checking.class)
                .build();
    }

    @Test
    void twoHandlersOfOneMessageAreBothNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> rules().handlers(Base.class).on(Add.class, (player, add) -> {}))
                .withMessageContaining(
                        Base.class.getName() + " and a lambda in " + getClass().getName());
    }

    abstract static class Generic<M extends Table> {
        private Player<Plain> player;

        boolean validate(M message) {
            return player.getScore() == 0;
        }

        abstract void on(M message);
    }

    abstract static class Between<N extends Table> extends Generic<N> {}

    static final class Specific extends Between<Add> {
        Player<Plain> player;

        @Override
        void on(Add add) {
            player.setScore(player.getScore() + add.points());
        }
    }

    private static TestMatch<Plain> addTwice(Class<?> handler) {
        var match = TestMatch.builder(rules().handlers(handler).build()).start();
        match.getPlayer(1).send(add(5));
        match.getPlayer(1).send(add(5));
        match.step();
        return match;
    }

    @Test
    void aGenericBaseValidatesWithItsOwnPlayerField() {
        assertThat(addTwice(Specific.class).getGame().getPlayers())
                .extracting(Player::getScore)
                .containsExactly(5, 0);
    }

    static final class Hasty extends Base {
        final int score = player.getScore();
    }

    static final class Throwing {
        Player<Plain> player;

        void on(Add add) throws IOException {
            throw new IOException("disk");
        }
    }

    @Test
    void whatAHandlerClassThrowsIsNamed() {
        assertThat(catchThrowable(() -> addTwice(Hasty.class)))
                .hasStackTraceContaining("player is null during construction")
                .hasRootCauseInstanceOf(NullPointerException.class);
        assertThat(catchThrowable(() -> addTwice(Throwing.class)))
                .cause()
                .isInstanceOf(IOException.class)
                .hasMessage("disk");
    }
}
