package dev.fairtick.internal.wire;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The library's class of this name, for Android, which has no modules and unloads no class of an app. */
final class Classes {
    private Classes() {}

    static <T> Function<Class<?>, T> cached(Function<Class<?>, T> function) {
        Map<Class<?>, T> known = new ConcurrentHashMap<>();
        return type -> known.computeIfAbsent(type, function);
    }

    static void requireExported(Class<?> type) {}

    static byte @Nullable [] resource(Class<?> neighbour, String resource) throws IOException {
        try (InputStream in = neighbour.getResourceAsStream(resource)) {
            if (in == null) {
                return null;
            }
            ByteArrayOutputStream all = new ByteArrayOutputStream();
            byte[] part = new byte[4096];
            for (int count = in.read(part); count >= 0; count = in.read(part)) {
                all.write(part, 0, count);
            }
            return all.toByteArray();
        }
    }
}
