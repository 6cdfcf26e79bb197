package dev.fairtick.internal.codegen;

import com.google.flatbuffers.reflection.BaseType;
import com.google.flatbuffers.reflection.Field;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells which tables are messages, and refuses those that could never be handled. */
final class OpcodeRules {
    private static final int CHAT = 12;
    private static final int FIRST_OF_GAMES = 13;
    private static final int LAST_OF_GAMES = 31999;

    /** From opcode 1 on. A project from the Skillz SDK has these schemas beside its own. */
    private static final List<String> SKILLZ_TABLES = List.of(
            "Connect",
            "KeepAlive",
            "ForfeitMatch",
            "AppPaused",
            "AppResumed",
            "MatchSuccess",
            "OpponentPaused",
            "OpponentResumed",
            "OpponentConnectionStatus",
            "PlayerReconnected",
            "MatchOver",
            "Chat");

    private final SchemaSet schemas;

    /** By namespace and opcode. */
    private final Map<String, String> tablesByOpcode = new HashMap<>();

    OpcodeRules(SchemaSet schemas) {
        this.schemas = schemas;
    }

    /** The opcode of a message, or null for any other table. */
    @Nullable
    Long opcodeOf(com.google.flatbuffers.reflection.Object table) throws IOException {
        Field field = table.isStruct() ? null : opcodeField(table);
        if (field == null) {
            return null;
        }
        String name = table.name();
        long opcode = field.defaultInteger();
        if (field.id() != 0 || field.type().baseType() != BaseType.Short) {
            if (opcode >= FIRST_OF_GAMES) {
                throw refusal(name, field, "the opcode of " + name + " must be its first field, and a short");
            }
            return null;
        }
        if (field.deprecated()) {
            throw refusal(
                    name,
                    field,
                    "the opcode of " + name
                            + " is deprecated, so nothing could write it. Remove (deprecated), or the whole table");
        }
        if (!mayHave(name, opcode)) {
            throw refusal(
                    name,
                    field,
                    name + (opcode == 0 ? " has no opcode value" : " has the reserved opcode " + opcode)
                            + ". Give it one from " + FIRST_OF_GAMES + " to " + LAST_OF_GAMES
                            + ", as in 'opcode: short = 13;'");
        }
        String other = tablesByOpcode.putIfAbsent(name.substring(0, name.lastIndexOf('.') + 1) + opcode, name);
        if (opcode != 0 && other != null && !other.equals(name)) {
            throw refusal(
                    name,
                    field,
                    other + " and " + name + " both have opcode " + opcode
                            + ", so one would be read as the other. Change one, or give each game its own namespace");
        }
        return opcode;
    }

    static boolean isForGames(long opcode) {
        return opcode >= CHAT && opcode <= LAST_OF_GAMES;
    }

    private static @Nullable Field opcodeField(com.google.flatbuffers.reflection.Object table) {
        Field first = null;
        for (int i = 0; i < table.fieldsLength(); i++) {
            Field field = table.fields(i);
            if (field.name().equalsIgnoreCase("opcode") && (first == null || field.id() < first.id())) {
                first = field;
            }
        }
        return first;
    }

    private static boolean mayHave(String table, long opcode) {
        return isForGames(opcode)
                || table.startsWith("dev.fairtick.")
                || (opcode > 0 && SKILLZ_TABLES.indexOf(table.substring(table.lastIndexOf('.') + 1)) + 1 == opcode);
    }

    private IOException refusal(String table, Field field, String reason) {
        return new IOException(schemas.placeOf(table, field.name()) + ": " + reason);
    }
}
