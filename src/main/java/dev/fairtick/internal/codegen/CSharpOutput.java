package dev.fairtick.internal.codegen;

import dev.fairtick.internal.codegen.SchemaFile.Declaration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Makes flatc's C# compile with runtimes of other versions, and beside types that are named like the runtime's. */
final class CSharpOutput {
    private static final Set<String> OF_RUNTIME = Set.of(
            "Table", "Struct", "ByteBuffer", "FlatBufferBuilder", "IFlatbufferObject", "StringOffset", "VectorOffset");
    private static final Set<String> OF_SYSTEM = Set.of("Array", "Double", "Single", "String");

    private final Set<String> clashing = new TreeSet<>();

    CSharpOutput(List<Declaration> types) {
        types.stream()
                .map(Declaration::name)
                .filter(name -> OF_RUNTIME.contains(name) || OF_SYSTEM.contains(name))
                .forEach(clashing::add);
    }

    Set<String> clashing() {
        return clashing;
    }

    /** Takes code as flatc wrote it under {@link Placeholders}. */
    String finish(String marked) {
        String code = Flatc.withoutVersionCheck(marked);
        String runtime = code.contains("using global::Google.FlatBuffers;") ? "Google.FlatBuffers" : "FlatBuffers";
        // No member may be named like its type, unless it implements an interface explicitly.
        code = code.replaceAll(
                "(struct ByteBuffer" + Placeholders.MARK + " [^}]*?)public ByteBuffer ByteBuffer",
                "$1ByteBuffer IFlatbufferObject.ByteBuffer");
        // A field's accessor may hide a type that has no namespace.
        code = code.replaceAll("(?<![\\w.])\\w+\\.__lookup_by_key\\(", "global::$0");
        for (String name : clashing) {
            String qualified = "global::" + (OF_RUNTIME.contains(name) ? runtime : "System") + "." + name;
            // What is left out is the accessor of a field with this name.
            code = SourceText.replaceInCode(
                    code, "(?<![\\w.])" + name + "\\b(?! \\{ get|\\(int j\\)|<TTable>)", found -> qualified);
        }
        return Placeholders.unmark(code);
    }
}
