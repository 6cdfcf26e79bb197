package dev.fairtick.internal.codegen;

import static dev.fairtick.internal.codegen.Placeholders.MARK;

import dev.fairtick.internal.codegen.SchemaFile.Declaration;
import java.util.List;
import java.util.Set;

/** Makes flatc's C++ compile beside types that are named like the aliases which it puts into tables and builders. */
final class CppOutput {
    static final Set<String> CLASHING = Set.of("Table", "Builder");

    private final List<String> withoutNamespace;

    CppOutput(List<Declaration> types) {
        withoutNamespace = types.stream()
                .filter(type -> type.namespace().isEmpty())
                .map(Declaration::name)
                .filter(CLASHING::contains)
                .toList();
    }

    /** Takes code as flatc wrote it under {@link Placeholders}. */
    String finish(String marked) {
        String code = marked.replaceAll(
                "(?m)^ *typedef (Table" + MARK + " Table|Builder" + MARK + "Builder Builder);\\R", "");
        for (String name : withoutNamespace) {
            if (marked.contains("\nnamespace ") && marked.contains("struct " + name + MARK + ";")) {
                continue; // Here the bare name is that of the namespace's own type.
            }
            code = SourceText.replaceInCode(code, "(?<![\\w:])" + name + MARK + "(?= \\*|>)", found -> "::" + name);
        }
        return Placeholders.unmark(code);
    }
}
