package dev.fairtick.internal.codegen;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Gives each message a way to be built, and in the clients' languages to be recognised, that takes no opcode. None names a
 * class of the library, so generated code still needs only FlatBuffers. It takes flatc's code for one type.
 */
final class ShortForms {
    private static final Pattern JAVA_TABLE =
            Pattern.compile("public static int end(\\w+)\\(FlatBufferBuilder builder\\)");
    private static final Pattern JAVA_CREATE =
            Pattern.compile("public static int create\\w+\\(FlatBufferBuilder builder,\\s+short \\w+([^)]*)\\) \\{");
    private static final String JAVA_RETURNS =
            "  public static <M, B extends FlatBufferBuilder & java.util.function.IntFunction<M>> M ";

    private static final Pattern CSHARP_OPCODE = Pattern.compile("(?i)builder\\.AddShort\\(0, (opcode), (\\d+)\\)");
    private static final Pattern CSHARP_TABLE = Pattern.compile("public struct (\\w+) : IFlatbufferObject");
    private static final Pattern CSHARP_CREATE = Pattern.compile(
            "> Create\\w+\\(FlatBufferBuilder builder,\\s+short \\w+ = \\d+(.*?)\\) \\{", Pattern.DOTALL);

    private static final Pattern TS_OPCODE = Pattern.compile("(?i)builder\\.addFieldInt16\\(0, (opcode), (\\d+)\\)");
    private static final Pattern TS_TABLE = Pattern.compile("export class (\\w+)");
    private static final Pattern TS_READ = Pattern.compile("static getRootAs(\\w+)\\(");
    private static final String TS_CREATE = "static (create%s)\\(builder:flatbuffers.Builder, \\w+:number([^)]*)\\)";

    private ShortForms() {}

    /** flatc writes no {@code create} for a table that holds a struct, so such a one is begun and finished. */
    static String java(String code) {
        String name = first(JAVA_TABLE, code).group(1);
        Matcher create = JAVA_CREATE.matcher(code);
        if (create.find()) {
            String arguments = parametersIn(create.group(1))
                    .map(parameter -> ", " + parameter.substring(parameter.lastIndexOf(' ') + 1))
                    .collect(Collectors.joining());
            return append(
                    code,
                    JAVA_RETURNS + "of(B builder" + create.group(1) + ") { return builder.apply(create" + name
                            + "(builder, OPCODE" + arguments + ")); }\n");
        }
        return append(code, """
                  public static void begin(FlatBufferBuilder builder) {
                    start%s(builder);
                    builder.addShort(0, OPCODE, OPCODE);
                  }
                %sfinish(B builder) { return builder.apply(end%1$s(builder)); }
                """.formatted(name, JAVA_RETURNS));
    }

    static String csharp(String code) {
        Matcher opcode = CSHARP_OPCODE.matcher(code);
        if (!opcode.find() || !isForGames(opcode)) {
            return code;
        }
        String name = first(CSHARP_TABLE, code).group(1);
        String finish =
                "{ builder.Finish(%s.Value); var bytes = builder.SizedByteArray(); builder.Clear(); return bytes; }";
        String type = "global::System.Tuple<short, global::System.Func<byte[], " + name + ">>";
        Matcher create = CSHARP_CREATE.matcher(code);
        List<String> members = List.of(
                "readonly " + type + " TYPE = new " + type + "(" + opcode.group(2) + ", bytes => GetRootAs" + name
                        + "(new ByteBuffer(bytes)));",
                create.find()
                        ? "byte[] Of(FlatBufferBuilder builder" + create.group(1) + ") "
                                + finish.formatted("Create" + name + "(builder, " + opcode.group(2)
                                                + parametersIn(create.group(1))
                                                        .map(parameter ->
                                                                parameter.replaceFirst("^\\S+ (\\S+).*", ", $1"))
                                                        .collect(Collectors.joining())
                                                + ")")
                                        .replaceAll("\\bbytes\\b", "__bytes")
                        : "void Begin(FlatBufferBuilder builder) { Start" + name + "(builder); builder.AddShort(0, "
                                + opcode.group(2) + ", 0); }\n  public static byte[] Finish(FlatBufferBuilder builder) "
                                + finish.formatted("End" + name + "(builder)"));
        String added = members.stream()
                // A field's property cannot share its name with a method.
                .filter(member -> Stream.of("TYPE", "Of", "Begin", "Finish")
                        .noneMatch(word -> member.matches("(?s).* " + word + "[ (].*")
                                && code.matches("(?s).*public [^\\n(]* " + word + "\\b.*")))
                .map(member -> "\n  public static " + member)
                .collect(Collectors.joining());
        // So that the opcode is written though it equals its default.
        return opcode.replaceFirst("builder.AddShort(0, $1, 0)")
                .replaceFirst("private Table __p;", "$0" + Matcher.quoteReplacement(added));
    }

    static String typeScript(String code) {
        Matcher opcode = TS_OPCODE.matcher(code);
        if (!opcode.find()) {
            return code;
        }
        String name = first(TS_TABLE, code).group(1);
        String members =
                """

                static readonly opcode = %s;

                static read(bb:flatbuffers.ByteBuffer):%s {
                  return %2$s.getRootAs%s(bb);
                }
                """.formatted(opcode.group(2), name, first(TS_READ, code).group(1))
                        + (isForGames(opcode) ? typeScriptBuilders(code, name) : "");
        return opcode.replaceFirst("builder.addFieldInt16(0, $1, 0)")
                .replaceFirst("(?m)^static getRootAs", Matcher.quoteReplacement(members.stripLeading() + "\n") + "$0");
    }

    private static String typeScriptBuilders(String code, String name) {
        // A class may have been renamed to avoid a keyword, where its functions have not.
        String table = first(TS_READ, code).group(1);
        Matcher create = Pattern.compile(TS_CREATE.formatted(table)).matcher(code);
        if (!create.find()) {
            return """

                    static begin(builder:flatbuffers.Builder) {
                      %s.start%s(builder);
                      builder.addFieldInt16(0, %1$s.opcode, 0);
                    }

                    static finish(builder:flatbuffers.Builder):Uint8Array {
                      builder.finish(%1$s.end%2$s(builder));
                      return builder.asUint8Array();
                    }
                    """.formatted(name, table);
        }
        StringBuilder parameters = new StringBuilder();
        StringBuilder arguments = new StringBuilder();
        parametersIn(create.group(2)).forEach(parameter -> {
            String bare = parameter.substring(0, parameter.indexOf(':'));
            boolean isOffset = parameter.endsWith(":flatbuffers.Offset");
            boolean isText = isOffset && code.contains("\n" + bare.replaceFirst("Offset$", "") + "():string");
            parameters.append(parameters.isEmpty() ? "" : ", ");
            parameters.append(
                    !isOffset
                            ? parameter
                            : bare
                                    + (isText
                                            ? ":string|null"
                                            : ":((builder:flatbuffers.Builder) => flatbuffers.Offset)|null"));
            arguments
                    .append(", ")
                    .append(
                            !isOffset
                                    ? bare
                                    : bare + " === null ? 0 : "
                                            + (isText ? "builder.createString(" + bare + ")" : bare + "(builder)"));
        });
        return """

                static of(%s):Uint8Array {
                  const builder = new flatbuffers.Builder(128);
                  builder.finish(%s.%s(builder, %2$s.opcode%s));
                  return builder.asUint8Array();
                }
                """.formatted(parameters, name, create.group(1), arguments);
    }

    private static boolean isForGames(Matcher opcode) {
        return OpcodeRules.isForGames(Long.parseLong(opcode.group(2)));
    }

    private static Stream<String> parametersIn(String list) {
        return Stream.of(list.split(",", -1)).map(String::strip).filter(parameter -> !parameter.isEmpty());
    }

    private static MatchResult first(Pattern pattern, String code) {
        return pattern.matcher(code).results().findFirst().orElseThrow();
    }

    private static String append(String code, String members) {
        int end = code.lastIndexOf('}');
        return code.substring(0, end) + members + code.substring(end);
    }
}
