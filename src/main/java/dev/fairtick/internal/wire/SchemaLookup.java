package dev.fairtick.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toList;

import com.google.flatbuffers.reflection.Schema;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the binary schema of a generated class, and its table there, also in a module or after shading. */
final class SchemaLookup {
    private SchemaLookup() {}

    /** A resource that is no schema is the name of one, which several messages share. */
    static byte @Nullable [] schemaBeside(Class<?> neighbour, String resource) throws IOException {
        byte[] bytes = Classes.resource(neighbour, resource);
        return bytes == null || Schema.SchemaBufferHasIdentifier(ByteBuffer.wrap(bytes))
                ? bytes
                : Classes.resource(neighbour, new String(bytes, UTF_8));
    }

    /** Shading changes a class's package, but not the names in its schema. The opcode is 0 where there is none. */
    static int indexOf(Schema schema, String className, int opcode) {
        List<Integer> found = IntStream.range(0, schema.objectsLength())
                .filter(i -> !schema.objects(i).isStruct()
                        && sharedEnding(schema.objects(i).name(), className) > 0)
                .boxed()
                .collect(toList());
        found = best(found, i -> schema.objects(i).name().equals(className) ? 1 : 0);
        found = best(found, i -> hasOpcode(schema.objects(i), opcode) ? 1 : 0);
        // A table with no namespace has a package put before its whole name, as most shaded ones have.
        found = best(found, i -> className.endsWith("." + schema.objects(i).name()) ? 1 : 0);
        found = best(found, i -> sharedEnding(schema.objects(i).name(), className));
        if (found.isEmpty()) {
            throw new IllegalArgumentException("The .bfbs file beside " + className + " does not describe it");
        }
        if (found.size() > 1) {
            throw new IllegalArgumentException(className + " could be any of "
                    + found.stream().map(i -> schema.objects(i).name()).collect(toList())
                    + ". Relocate it so that the end of its package stays as in its schema");
        }
        return found.get(0);
    }

    private static List<Integer> best(List<Integer> candidates, ToIntFunction<Integer> score) {
        int highest = candidates.stream().mapToInt(score).max().orElse(0);
        return candidates.stream().filter(i -> score.applyAsInt(i) == highest).collect(toList());
    }

    private static boolean hasOpcode(com.google.flatbuffers.reflection.Object table, int opcode) {
        return IntStream.range(0, table.fieldsLength())
                .anyMatch(i -> table.fields(i).id() == 0 && table.fields(i).defaultInteger() == opcode);
    }

    /** In parts between dots. */
    private static int sharedEnding(String one, String other) {
        String[] left = one.split("\\.", -1);
        String[] right = other.split("\\.", -1);
        int shared = 0;
        while (shared < Math.min(left.length, right.length)
                && left[left.length - 1 - shared].equals(right[right.length - 1 - shared])) {
            shared++;
        }
        return shared;
    }
}
