package dev.fairtick.internal.spi;

import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A game type as the engine sees it. Immutable. A route is an index into {@code inbound}. The origin is a class of the
 * game's own.
 */
public record Rules(
        String name,
        String version,
        int versionNumber,

        boolean greetsSpectators,
        boolean hasViews,
        Settings settings,
        List<MessageType<?>> inbound,
        List<Integer> turnOpcodes,
        List<Integer> stepOpcodes,
        List<Integer> replaceableOpcodes,
        Class<?> origin,
        Function<MatchPort, GameDriver> newGame) {

    public static Rules of(Opaque<Rules> gameType) {
        return Contents.of(gameType);
    }

    /** Enough to tell clients the result, or show them the replay, of a match whose game is not here. */
    public static Rules withoutGame(String name, Settings settings, List<Integer> replaceableOpcodes) {
        return new Rules(
                name,
                "",
                0,
                false,
                false,
                settings,
                List.of(),
                List.of(),
                List.of(),
                replaceableOpcodes,
                Rules.class,
                port -> {
                    throw new IllegalStateException("The game is not on this server");
                });
    }

    /** A match keeps the settings with which it began. */
    public Rules with(Settings recorded) {
        Map<Setting, Integer> kept = recorded.changed();
        if (recorded.isLenient()) {
            // Those matches did not store how they fill.
            Stream.of(Setting.LEAST_PLAYERS, Setting.FILL_TIMEOUT_MS, Setting.START_WITHOUT_NO_SHOWS)
                    .forEach(setting -> kept.put(setting, settings.get(setting)));
        }
        return new Rules(
                name,
                version,
                versionNumber,
                greetsSpectators,
                hasViews,
                new Settings(recorded.revision(), kept),
                inbound,
                recorded.isLenient() ? List.of() : turnOpcodes,
                stepOpcodes,
                replaceableOpcodes,
                origin,
                newGame);
    }

    /** Equal only for the same version of the same game. */
    public String label() {
        return label(name, version, versionNumber);
    }

    public static String label(String name, String version, int versionNumber) {
        return "game " + Text.quote(name) + " version " + Text.quote(version) + " (" + versionNumber + ")";
    }

    /** The route of an opcode, or -1. */
    public int route(int opcode) {
        for (int i = 0; i < inbound.size(); i++) {
            if (inbound.get(i).opcode() == opcode) {
                return i;
            }
        }
        return -1;
    }

    /** The type of a message that has a route. */
    public MessageType<?> typeOf(byte[] message) {
        return inbound.get(route(Opcodes.read(message, 0, message.length)));
    }

    /** Whether a message is played only in the turn for which it was made. */
    public boolean needsTurn(int opcode) {
        return indexOf(turnOpcodes, opcode) >= 0;
    }

    public boolean isStep(int opcode) {
        return indexOf(stepOpcodes, opcode) >= 0;
    }

    /** An opcode's place among the replaceable ones, or -1. */
    public int replaceableKind(int opcode) {
        return indexOf(replaceableOpcodes, opcode);
    }

    private static int indexOf(List<Integer> opcodes, int opcode) {
        for (int i = 0; i < opcodes.size(); i++) {
            if (opcodes.get(i) == opcode) {
                return i;
            }
        }
        return -1;
    }
}
