package dev.fairtick.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.flatbuffers.reflection.Schema;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleReader;
import java.lang.module.ResolvedModule;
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
        byte[] bytes = read(neighbour, resource);
        return bytes == null || Schema.SchemaBufferHasIdentifier(ByteBuffer.wrap(bytes))
                ? bytes
                : read(neighbour, new String(bytes, UTF_8));
    }

    private static byte @Nullable [] read(Class<?> neighbour, String resource) throws IOException {
        try (InputStream in = neighbour.getResourceAsStream(resource)) {
            if (in != null) {
                return in.readAllBytes();
            }
        }
        // A class hides its resources unless its package is open, which its module's reader does not ask.
        Module module = neighbour.getModule();
        ResolvedModule resolved = module.getLayer() == null
                ? null
                : module.getLayer().configuration().findModule(module.getName()).orElse(null);
        if (resolved == null) {
            return null;
        }
        try (ModuleReader reader = resolved.reference().open();
                InputStream in = reader.open(neighbour.getPackageName().replace('.', '/') + "/" + resource)
                        .orElse(null)) {
            return in == null ? null : in.readAllBytes();
        }
    }

    /** Shading changes a class's package, but not the names in its schema. The opcode is 0 where there is none. */
    static int indexOf(Schema schema, String className, int opcode) {
        List<Integer> found = IntStream.range(0, schema.objectsLength())
                .filter(i -> !schema.objects(i).isStruct()
                        && sharedEnding(schema.objects(i).name(), className) > 0)
                .boxed()
                .toList();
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
                    + found.stream().map(i -> schema.objects(i).name()).toList()
                    + ". Relocate it so that the end of its package stays as in its schema");
        }
        return found.get(0);
    }

    private static List<Integer> best(List<Integer> candidates, ToIntFunction<Integer> score) {
        int highest = candidates.stream().mapToInt(score).max().orElse(0);
        return candidates.stream().filter(i -> score.applyAsInt(i) == highest).toList();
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
