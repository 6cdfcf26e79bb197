package dev.fairtick.internal.purity;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;

/** The code of one method, as the JDK's javap lists it. */
record Listing(Class<?> owner, String name, List<Instruction> code) {
    private static final Pattern METHOD = Pattern.compile("  (?:\\S.*? )??([^ (]+)(\\(.*| \\{});");
    private static final Pattern INSTRUCTION =
            Pattern.compile(" +\\d+: ([a-z]\\w+?)(?:_(\\d)| +(\\d+))?(?: .*?(?:// \\w+ (.*))?)?");
    private static final Pattern MEMBER = Pattern.compile("(?:(.+)\\.)?\"?([^.\"]+)\"?:([^:]+)");
    private static final Pattern PARAMETER = Pattern.compile("\\[*(L[^;]+;|\\w)");

    /** The last three are of the field or method that it names, if any. */
    record Instruction(String op, String slot, String owner, String member, String descriptor) {
        boolean isCall() {
            return op.startsWith("invoke");
        }

        /** How many values it takes from the stack, or -1 for one that is not followed, such as a jump. */
        int pops() {
            if (isCall()) {
                int parameters = (int) PARAMETER
                        .matcher(descriptor.substring(0, descriptor.indexOf(')')))
                        .results()
                        .count();
                return parameters + (op.equals("invokestatic") || op.equals("invokedynamic") ? 0 : 1);
            } else if (op.matches(".load|.const.*|.ipush|ldc.*|getstatic|new|dup")) {
                return 0;
            } else if (op.matches("getfield|checkcast|a?newarray|arraylength|.2.|.store|pop")) {
                return 1;
            }
            return op.matches(".(aload|add|sub|mul|div|rem)") ? 2 : op.matches(".astore") ? 3 : -1;
        }

        int pushes() {
            return descriptor.endsWith(")V") || op.matches(".a?store|pop") ? 0 : 1;
        }
    }

    /** Empty for a class that has no class file, as a script's has not. */
    static List<Listing> of(Class<?> type) {

        List<Listing> methods = new ArrayList<>();
        for (String line : disassemble(type).lines().toList()) {
            Matcher method = METHOD.matcher(line);
            Matcher instruction = INSTRUCTION.matcher(line);
            if (method.matches()) {
                String name = method.group(1);
                methods.add(new Listing(type, name.equals(type.getName()) ? "<init>" : name, new ArrayList<>()));
            } else if (instruction.matches()) {
                Matcher member = MEMBER.matcher(String.valueOf(instruction.group(4)));
                boolean hasMember = instruction.group(1).matches("(invoke|get|put).*") && member.matches();
                methods.get(methods.size() - 1)
                        .code
                        .add(new Instruction(
                                instruction.group(1),
                                String.valueOf(
                                        instruction.group(2) != null ? instruction.group(2) : instruction.group(3)),
                                hasMember && member.group(1) != null
                                        ? member.group(1).replace('/', '.')
                                        : type.getName(),
                                hasMember ? member.group(2) : "",
                                hasMember ? member.group(3) : ""));
            }
        }
        return methods;
    }

    private static String disassemble(Class<?> type) {
        ToolProvider javap = ToolProvider.findFirst("javap")
                .orElseThrow(() -> new IllegalStateException("To check a game's replay, run its tests on a JDK"));
        StringWriter text = new StringWriter();
        try (InputStream bytes = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            if (bytes != null) {
                Path file = Files.createTempFile("fairtick", ".class");
                Files.copy(bytes, file, StandardCopyOption.REPLACE_EXISTING);
                javap.run(new PrintWriter(text), new PrintWriter(text), "-c", "-p", file.toString());
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }
}
