package dev.fairtick.internal.purity;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The code of one method, as the JDK's javap lists it.
 *
 * @param keyTypes the class of each local set's or map's keys, by the offset at which the variable begins
 */
record Listing(Class<?> owner, String name, String descriptor, List<Instruction> code, Map<Integer, String> keyTypes) {
    private static final Pattern METHOD =
            Pattern.compile("(?m)^  (?:\\S.*? )??([^ (\\n]+)(?:\\(.*| \\{});\\R +descriptor: (.*)((?:\\R    .*)*+)");
    private static final Pattern INSTRUCTION =
            Pattern.compile("(?m)^ +(\\d+): ([a-z]\\w+?)(?:_(\\d)| +(\\d+))?(?: .*?(?:// \\w+ (.*))?)?$");
    private static final Pattern KEYED_LOCAL =
            Pattern.compile("(?m)^ +(\\d+) +\\d+ +\\d+ +\\S+ +Ljava/util/\\w*(?:Set|Map)<L([^;<]+)");
    private static final Pattern LAMBDA =
            Pattern.compile("(?m)^  (\\d+): #.*LambdaMetafactory.*\\R.*\\R.*\\R.*\\R +#\\d+ \\(.*\\)L(.*);$");
    private static final Pattern MEMBER = Pattern.compile("(?:(.+)[.:])?\"?([^.\":]+)\"?:([^:]+)");
    private static final Pattern PARAMETER = Pattern.compile("\\[*(L[^;]+;|\\w)");

    /** A class takes javap tens of milliseconds, which each test would pay again. */
    private static final ClassValue<List<Listing>> KNOWN = new ClassValue<>() {
        @Override
        protected List<Listing> computeValue(Class<?> type) {
            return read(type);
        }
    };

    /** The last three are of the field or method that it names, if any. A lambda's owner is the class that it returns. */
    record Instruction(int offset, String op, int slot, String owner, String member, String descriptor) {
        private static Instruction of(MatchResult line, Class<?> within, Map<String, String> lambdas) {
            String op = line.group(2);
            String slot = line.group(3) != null ? line.group(3) : line.group(4);
            Matcher member = MEMBER.matcher(String.valueOf(line.group(5)));
            boolean hasMember = op.matches("(invoke|get|put).*") && member.matches();
            return new Instruction(
                    Integer.parseInt(line.group(1)),
                    op,
                    slot == null ? -1 : Integer.parseInt(slot),
                    hasMember && member.group(1) != null
                            ? lambdas.getOrDefault(member.group(1), member.group(1))
                                    .replace('/', '.')
                            : within.getName(),
                    hasMember ? member.group(2) : "",
                    hasMember ? member.group(3) : "");
        }

        boolean isCall() {
            return op.startsWith("invoke");
        }

        boolean hasReceiver() {
            return isCall() && !op.equals("invokestatic") && !op.equals("invokedynamic");
        }

        boolean names(String pattern) {
            return (owner + "." + member).matches(pattern);
        }

        /** The local variable in which the method that it calls finds an argument. A receiver is argument 0. */
        int slotOf(int argument) {
            Stream<String> receiver = hasReceiver() ? Stream.of("this") : Stream.empty();
            return Stream.concat(receiver, parameters())
                    .limit(argument)
                    .mapToInt(type -> type.matches("[JD]") ? 2 : 1)
                    .sum();
        }

        /** How many values it takes from the stack, or -1 for one that is not followed, such as a jump. */
        int pops() {
            if (isCall()) {
                return (int) parameters().count() + (hasReceiver() ? 1 : 0);
            } else if (op.matches(".load|.const.*|.ipush|ldc.*|getstatic|new|dup")) {
                return 0;
            } else if (op.matches("getfield|putstatic|checkcast|a?newarray|arraylength|.2.|.store|pop|areturn")) {
                return 1;
            }
            return op.matches(".(aload|add|sub|mul|div|rem)|putfield") ? 2 : op.matches(".astore") ? 3 : -1;
        }

        int pushes() {
            return descriptor.endsWith(")V") || op.matches(".a?store|pop|put.*") ? 0 : 1;
        }

        private Stream<String> parameters() {
            return PARAMETER
                    .matcher(descriptor.substring(0, descriptor.indexOf(')')))
                    .results()
                    .map(MatchResult::group);
        }
    }

    /** The instruction that has pushed a call's first argument after its receiver, or the call if that is not known. */
    Instruction firstArgumentOf(int callAt) {
        int above = code.get(callAt).pops() - (code.get(callAt).hasReceiver() ? 2 : 1);
        for (int at = callAt - 1; at >= 0 && above >= 0 && code.get(at).pops() >= 0; at--) {
            if (above == 0 && code.get(at).pushes() == 1) {
                return code.get(at);
            }
            above += code.get(at).pops() - code.get(at).pushes();
        }
        return code.get(callAt);
    }

    /** Empty for a class that has no class file, as a script's has not. */
    static List<Listing> of(Class<?> type) {
        return KNOWN.get(type);
    }

    private static List<Listing> read(Class<?> type) {
        String text = disassemble(type);
        Map<String, String> lambdas = LAMBDA.matcher(text)
                .results()
                .collect(Collectors.toMap(each -> "#" + each.group(1), each -> each.group(2)));
        return METHOD.matcher(text)
                .results()
                .map(method -> new Listing(
                        type,
                        method.group(1).equals(type.getName()) ? "<init>" : method.group(1),
                        method.group(2),
                        INSTRUCTION
                                .matcher(method.group(3))
                                .results()
                                .map(line -> Instruction.of(line, type, lambdas))
                                .toList(),
                        KEYED_LOCAL
                                .matcher(method.group(3))
                                .results()
                                .collect(Collectors.toMap(
                                        local -> Integer.parseInt(local.group(1)),
                                        local -> local.group(2).replace('/', '.'),
                                        (first, second) -> first))))
                .toList();
    }

    private static String disassemble(Class<?> type) {
        ToolProvider javap = ToolProvider.findFirst("javap")
                .orElseThrow(() -> new IllegalStateException("To check a game's replay, run its tests on a JDK"));
        StringWriter text = new StringWriter();
        try (InputStream bytes = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            if (bytes != null) {
                Path file = Files.createTempFile("fairtick", ".class");
                Files.copy(bytes, file, StandardCopyOption.REPLACE_EXISTING);
                javap.run(new PrintWriter(text), new PrintWriter(text), "-v", "-p", file.toString());
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }
}
