package dev.fairtick.internal.codegen;

import static dev.fairtick.internal.codegen.SourceText.MARK;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.flatbuffers.reflection.Schema;
import dev.fairtick.internal.codegen.SchemaFile.Declaration;
import dev.fairtick.internal.util.Sha256;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes flatc's Java fit the library: a package for every class, an OPCODE constant, and the schema beside it. */
final class JavaOutput {
    private static final List<String> IMPORTED =
            List.of("com.google.flatbuffers", "java.nio", "java.lang", "java.util");
    private static final Pattern FIRST_ACCESSOR =
            Pattern.compile("public short (\\w+)\\(\\) \\{ int o = __offset\\(4\\)");

    private final String defaultPackage;
    private final Path out;
    private final Map<String, String> runtimePackages = new TreeMap<>();
    private final Set<String> withoutNamespace = new TreeSet<>();
    private final Set<String> shipped = new TreeSet<>();
    private final OpcodeRules rules;
    private final Map<String, Long> opcodes = new TreeMap<>();

    JavaOutput(SchemaSet schemas, String defaultPackage, Path out) {
        this.defaultPackage = defaultPackage;
        this.out = out;

        rules = new OpcodeRules(schemas);
        for (Declaration type : schemas.declarations()) {
            for (String imported : IMPORTED) {
                if (JavaOutput.class.getResource("/" + imported.replace('.', '/') + "/" + type.name() + ".class")
                        != null) {
                    runtimePackages.putIfAbsent(type.name(), imported);
                }
            }
            if (type.namespace().isEmpty()) {
                withoutNamespace.add(type.name());
            }
        }
    }

    /** The schema's types that are named like classes which generated Java imports. */
    Set<String> clashing() {
        return runtimePackages.keySet();
    }

    /** Each message and root type gets a file under its own name that names its schema, so that finding it needs no scan. */
    void shipSchema(byte[] binary) throws IOException {
        Schema schema = Schema.getRootAsSchema(ByteBuffer.wrap(binary));
        String shared =
                "schema-" + HexFormat.of().formatHex(Sha256.newDigest().digest(binary), 0, Long.BYTES) + ".bfbs";
        String root = schema.rootTable() == null ? "" : schema.rootTable().name();
        for (int i = 0; i < schema.objectsLength(); i++) {
            var table = schema.objects(i);
            Long opcode = rules.opcodeOf(table);
            if (opcode != null) {
                opcodes.put(table.name(), opcode);
            }
            if ((opcode != null || table.name().equals(root)) && shipped.add(table.name())) {
                Path own = out.resolve("resources/" + pathOf(table.name()) + ".bfbs");
                Folders.write(own, shared.getBytes(UTF_8));
                if (!Files.exists(own.resolveSibling(shared))) {
                    Folders.write(own.resolveSibling(shared), binary);
                }
            }
        }
    }

    /** Takes flatc's files by their paths, once every schema is shipped. */
    void finish(Map<String, String> sources) throws IOException {
        for (String message : opcodes.keySet()) {
            if (!sources.containsKey(message.replace('.', '/') + ".java")) {
                throw new IOException("flatc wrote no class " + message + ", so that message could not be verified."
                        + " Remove the flatc flag that moves or merges Java classes");
            }
        }
        boolean anyWithoutNamespace = sources.keySet().stream().anyMatch(file -> !file.contains("/"));
        for (var source : sources.entrySet()) {
            String name = source.getKey().replaceFirst("\\.java$", "").replace('/', '.');
            Long opcode = opcodes.get(name);
            String marked = Repairs.java(source.getValue());
            marked = opcode != null && OpcodeRules.isForGames(opcode) ? ShortForms.java(marked) : marked;
            String code = separate(marked, name.substring(name.lastIndexOf('.') + 1));
            if (!name.contains(".")) {
                // Java cannot import from the unnamed package.
                code = code.replaceFirst("\\R", "\n\npackage " + defaultPackage + ";\n");
            } else if (anyWithoutNamespace) {
                code = code.replaceFirst("(?m)^package .*;$", "$0\n\nimport " + defaultPackage + ".*;");
            }
            if (opcode != null) {
                code = addToMessage(code, opcode);
            }
            Folders.write(out.resolve("java/" + pathOf(name) + ".java"), code.getBytes(UTF_8));
        }
    }

    private static String addToMessage(String code, long opcode) {
        String members = "\n  public static final short OPCODE = " + opcode + ";";
        Matcher accessor = FIRST_ACCESSOR.matcher(code);
        if (accessor.find() && !code.contains(" opcode() {")) {
            // The library calls it by this name, however the schema spells it.
            members += "\n  public short opcode() { return " + accessor.group(1) + "(); }";
        }
        return code.replaceFirst("(?m)^public final class \\w+ extends \\S*Table \\{$", "$0" + members);
    }

    private String pathOf(String schemaName) {
        return (schemaName.contains(".") ? schemaName : defaultPackage + "." + schemaName).replace('.', '/');
    }

    /** Keeps the {@link #clashing} types apart from their namesakes, in a class written under {@link SourceText#mark}. */
    private String separate(String marked, String simpleName) {
        String code = marked;
        for (var clash : runtimePackages.entrySet()) {
            String name = clash.getKey();
            String qualified = clash.getValue() + "." + name;
            if (name.equals("Vector")) {
                // Each type has a nested class of this name, which Java forbids in a class of this name.
                code = code.replaceAll("\\bVector" + MARK + "\\.Vector\\b", "Vector" + MARK + ".Elements");
                code = simpleName.equals(name) ? replaceBare(code, name, "Elements") : code;
            } else {
                code = replaceBare(code.replaceAll("(?m)^import " + qualified + ";\\R", ""), name, qualified);
            }
            if (withoutNamespace.contains(name) && !simpleName.equals(name)) {
                code = replaceBare(code, name + MARK, defaultPackage + "." + name);
            }
        }
        return SourceText.unmark(code);
    }

    /** A name before an equals sign is a constant of an enum or union. */
    private static String replaceBare(String code, String name, String replacement) {
        return SourceText.replaceInCode(code, "(?<![\\w.])" + name + "\\b(?! =)", replacement);
    }
}
