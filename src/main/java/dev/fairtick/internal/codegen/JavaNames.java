package dev.fairtick.internal.codegen;

import static dev.fairtick.internal.codegen.Placeholders.MARK;

import dev.fairtick.internal.codegen.SchemaFile.Declaration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Keeps a schema's types apart from the classes of the same name that generated Java imports. */
final class JavaNames {
    private static final List<String> IMPORTED =
            List.of("com.google.flatbuffers", "java.nio", "java.lang", "java.util");

    private final String defaultPackage;
    private final Map<String, String> runtimePackages = new TreeMap<>();
    private final Set<String> withoutNamespace = new TreeSet<>();

    JavaNames(List<Declaration> types, String defaultPackage) {
        this.defaultPackage = defaultPackage;
        for (Declaration type : types) {
            for (String imported : IMPORTED) {
                if (JavaNames.class.getResource("/" + imported.replace('.', '/') + "/" + type.name() + ".class")
                        != null) {
                    runtimePackages.putIfAbsent(type.name(), imported);
                }
            }
            if (type.namespace().isEmpty()) {
                withoutNamespace.add(type.name());
            }
        }
    }

    Set<String> clashing() {
        return runtimePackages.keySet();
    }

    /** Takes the code of a class as flatc wrote it under {@link Placeholders}. */
    String separate(String marked, String simpleName) {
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
        return Placeholders.unmark(code);
    }

    /** A name before an equals sign is a constant of an enum or union. */
    private static String replaceBare(String code, String name, String replacement) {
        return SourceText.replaceInCode(code, "(?<![\\w.])" + name + "\\b(?! =)", found -> replacement);
    }
}
