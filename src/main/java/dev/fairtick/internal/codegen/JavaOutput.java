package dev.fairtick.internal.codegen;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.flatbuffers.reflection.BaseType;
import com.google.flatbuffers.reflection.Field;
import com.google.flatbuffers.reflection.Schema;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Makes flatc's Java fit the library: a package for every class, an OPCODE constant, and the schema beside it. */
final class JavaOutput {
    private static final int FIRST_GAME_OPCODE = 13;

    private final String defaultPackage;
    private final Path out;
private final Map<String, com.google.flatbuffers.reflection.Object> tables = new HashMap<>();
    private final Map<String, Long> opcodes = new HashMap<>();

    /** By namespace and opcode. */
    private final Map<String, String> tablesByOpcode = new HashMap<>();

    JavaOutput(String defaultPackage, Path out) {
        this.defaultPackage = defaultPackage;
        this.out = out;
    }

    void finish(Path rawJava, List<Path> binarySchemas) throws IOException {
        for (Path file : binarySchemas) {
            shipSchema(Files.readAllBytes(file));
        }
        List<Path> sources = Generation.filesUnder(rawJava, ".java");
        boolean anyWithoutNamespace = sources.stream().anyMatch(file -> rawJava.equals(file.getParent()));
        for (Path file : sources) {
            String name = rawJava.relativize(file)
                    .toString()
                    .replace(File.separatorChar, '.')
                    .replaceFirst("\\.java$", "");
            // This check names a constant that exists only in the runtime of flatc's own version.
            String code = Files.readString(file).replaceAll("(?m)^.*void ValidateVersion\\(\\).*\\R", "");
            if (!name.contains(".")) {
                // Java cannot import from the unnamed package.
                code = code.replaceFirst("\\R", "\n\npackage " + defaultPackage + ";\n");
            } else if (anyWithoutNamespace) {
                code = code.replaceFirst("(?m)^package .*;$", "$0\n\nimport " + defaultPackage + ".*;");
            }
            code = tables.containsKey(name) ? CreateOverloads.add(code, tables.get(name)) : code;
Long opcode = opcodes.get(name);
            if (opcode != null) {
                code = code.replaceFirst(
                        "(?m)^public final class \\w+ extends \\S*Table \\{$",
                        "$0\n  public static final short OPCODE = " + opcode + ";");
            }
            Generation.write(out.resolve("java/" + pathOf(name) + ".java"), code.getBytes(UTF_8));
        }
    }

    /** Each message and root type gets the schema under its own name, so that finding it needs no index or scan. */
    private void shipSchema(byte[] binary) throws IOException {
        Schema schema = Schema.getRootAsSchema(ByteBuffer.wrap(binary));
        String root = schema.rootTable() == null ? "" : schema.rootTable().name();
        for (int i = 0; i < schema.objectsLength(); i++) {
            var table = schema.objects(i);
tables.put(table.name(), table);
            Field opcode = table.isStruct() ? null : table.fieldsByKey("opcode");
            boolean isMessage =
                    opcode != null && opcode.id() == 0 && opcode.type().baseType() == BaseType.Short;
            if (isMessage) {
                register(table.name(), Objects.requireNonNull(opcode).defaultInteger());
            } else if (opcode != null && opcode.defaultInteger() >= FIRST_GAME_OPCODE) {
                throw new IOException(table.declarationFile().replaceFirst("^//", "") + ": the opcode of "
                        + table.name() + " must be its first field, and a short");
            }
            if (isMessage || table.name().equals(root)) {
                Generation.write(out.resolve("resources/" + pathOf(table.name()) + ".bfbs"), binary);
            }
        }
    }

    private void register(String table, long opcode) throws IOException {
        opcodes.put(table, opcode);
        String other = tablesByOpcode.putIfAbsent(table.substring(0, table.lastIndexOf('.') + 1) + opcode, table);
        if (opcode != 0 && other != null && !other.equals(table)) {
            throw new IOException(other + " and " + table + " both have opcode " + opcode
                    + ", so one would be read as the other. Change one, or give each game its own namespace");
        }
    }

    private String pathOf(String schemaName) {
        return (schemaName.contains(".") ? schemaName : defaultPackage + "." + schemaName).replace('.', '/');
    }
}
