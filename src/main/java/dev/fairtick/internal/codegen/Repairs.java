package dev.fairtick.internal.codegen;

import static dev.fairtick.internal.codegen.SourceText.MARK;

import dev.fairtick.internal.codegen.SchemaFile.Declaration;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Mends code that would not compile as flatc wrote it. It takes and returns code under {@link SourceText#mark}. */
final class Repairs {
    static final Set<String> CLASHING_IN_CPP = Set.of("Table", "Builder");
    private static final Set<String> OF_RUNTIME = Set.of(
            "Table", "Struct", "ByteBuffer", "FlatBufferBuilder", "IFlatbufferObject", "StringOffset", "VectorOffset");
    private static final Set<String> OF_SYSTEM = Set.of("Array", "Double", "Single", "String");
    private static final Pattern LONG_CONSTANT = Pattern.compile("(public static final long \\w+ = )(-?\\d+)L?;");

    private static final String USING = "using global::FlatBuffers;";
    private static final Pattern CSHARP_ADD_OPTIONAL =
            Pattern.compile("builder\\.Add(\\w+)\\((\\d+), (?:\\((\\w+)\\?\\))?(@?\\w+)\\);");
    private static final Pattern TS_ADD_SCALAR = Pattern.compile(
            "(static add\\w+\\(builder:flatbuffers.Builder, (\\w+):\\w+\\) \\{\\s+builder.addField(?:Int|Float)\\d+\\(\\d+, [^,]+, ).*\\);");

    private Repairs() {}

    static boolean clashesInCSharp(String name) {
        return OF_RUNTIME.contains(name) || OF_SYSTEM.contains(name);
    }

    /** For runtimes of other versions, and for types that are named like the runtime's. */
    static String csharp(String marked, Set<String> clashing) {
        String code = withoutVersionCheck(marked);
        String runtime = code.contains("using global::Google.FlatBuffers;") ? "Google.FlatBuffers" : "FlatBuffers";
        // No member may be named like its type, unless it implements an interface explicitly.
        code = code.replaceAll(
                "(struct ByteBuffer" + MARK + " [^}]*?)public ByteBuffer ByteBuffer",
                "$1ByteBuffer IFlatbufferObject.ByteBuffer");
        // A field's accessor may hide a type that has no namespace.
        code = code.replaceAll("(?<![\\w.])\\w+\\.__lookup_by_key\\(", "global::$0");
        for (String name : clashing) {
            String qualified = "global::" + (OF_RUNTIME.contains(name) ? runtime : "System") + "." + name;
            // What is left out is the accessor of a field with this name.
            code = SourceText.replaceInCode(
                    code, "(?<![\\w.])" + name + "\\b(?! \\{ get|\\(int j\\)|<TTable>)", qualified);
        }
        return runtime.equals("FlatBuffers")
                ? forAnyRuntime(code, clashing.stream().noneMatch(OF_RUNTIME::contains))
                : code;
    }

    /** Version 1.12 lacks some of the builder's methods, and from version 22 the runtime has another namespace. */
    private static String forAnyRuntime(String code, boolean namesNoNamespace) {
        String old = CSHARP_ADD_OPTIONAL
                .matcher(code)
                .replaceAll(add -> "if ($4.HasValue) { builder.Add$1(" + (add.group(3) == null ? "" : "($3)")
                        + "$4.Value); builder.Slot($2); }")
                .replaceAll(
                        "(ArraySegment<([\\w.]+)> data\\) \\{)(.*?)builder\\.Add\\(data\\);",
                        "$1 var all = new $2[data.Count]; global::System.Array.Copy(data.Array, data.Offset, all, 0, all.Length);$3builder.Add(all);")
                .replaceAll(
                        "builder\\.Add<[\\w.]+>\\(dataPtr, sizeInBytes\\);",
                        "var all = new byte[sizeInBytes]; global::System.Runtime.InteropServices.Marshal.Copy(dataPtr, all, 0, all.Length); builder.Add(all);");
        // Each is declared here too, so that the one which the runtime lacks is no error.
        return namesNoNamespace && old.contains(USING)
                ? old.replace(USING, USING + "\nusing global::Google.FlatBuffers;")
                        + "namespace FlatBuffers { }\nnamespace Google.FlatBuffers { }\n"
                : old;
    }

    /** For types that are named like the aliases which flatc puts into tables and builders. */
    static String cpp(String marked, List<Declaration> types) {
        String code = marked.replaceAll(
                "(?m)^ *typedef (Table" + MARK + " Table|Builder" + MARK + "Builder Builder);\\R", "");
        for (String name : CLASHING_IN_CPP) {
            if (types.stream()
                    .noneMatch(type -> type.namespace().isEmpty() && type.name().equals(name))) {
                continue;
            } else if (marked.contains("\nnamespace ") && marked.contains("struct " + name + MARK + ";")) {
                continue; // Here the bare name is that of the namespace's own type.
            }
            code = SourceText.replaceInCode(code, "(?<![\\w:])" + name + MARK + "(?= \\*|>)", "::" + name);
        }
        return code;
    }

    /** An old flatc writes infinite defaults as the schema does, and takes an optional scalar's zero for absence. */
    static String typeScript(String original) {
        String code = TS_ADD_SCALAR.matcher(original).replaceAll(add -> {
            boolean isOptional = Pattern.compile("\n" + add.group(2) + "\\(\\):\\w+\\|null \\{")
                    .matcher(original)
                    .find();
            return isOptional ? "$1null!);" : "$0";
        });
        String beforeDefault = "(\\) : -?|addFieldFloat\\d+\\(\\d+, \\w+, -?)";
        // A project's own rules of style, such as Vite's ban on enums, are not for generated code. Its types still
        // hold.
        return "// @ts-nocheck\n"
                + code.replaceAll(beforeDefault + "inf(?:inity)?\\b", "$1Infinity")
                        .replaceAll(beforeDefault + "nan\\b", "$1NaN");
    }

    /** For enums, and for runtimes of other versions. */
    static String java(String code) {
        String repaired = LONG_CONSTANT.matcher(withoutVersionCheck(code)).replaceAll(constant -> {
            BigInteger value = new BigInteger(constant.group(2));
            // Java has no unsigned long, and an accessor returns the same bits as a signed one.
            return value.bitLength() < Integer.SIZE ? "$0" : "$1" + value.longValue() + "L;";
        });
        // The tags of a union's members beyond the 127th.
        return repaired.replaceAll("(public static final byte \\w+ = )(12[89]|1[3-9]\\d|2\\d\\d);", "$1(byte) $2;");
    }

    /** Removes a method that names a constant which only the runtime of flatc's own version has. */
    private static String withoutVersionCheck(String code) {
        return code.replaceAll("(?m)^.*void ValidateVersion\\(\\).*\\R", "");
    }
}
