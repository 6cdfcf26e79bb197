package dev.fairtick.internal.wire;

import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleReader;
import java.lang.module.ResolvedModule;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What reading a studio's message classes needs of modules and class loaders. The Android client has its own. */
final class Classes {
    private Classes() {}

    /** Remembers a function's value for each class, and does not keep the class from being unloaded. */
    static <T> Function<Class<?>, T> cached(Function<Class<?>, T> function) {
        return new ClassValue<T>() {
            @Override
            protected T computeValue(Class<?> type) {
                return function.apply(type);
            }
        }::get;
    }

    static void requireExported(Class<?> type) {
        Module library = Classes.class.getModule();
        if (!type.getModule().isExported(type.getPackageName(), library)) {
            throw new IllegalArgumentException("Fairtick cannot reach " + type.getName()
                    + ". Add this line to the module-info.java of "
                    + type.getModule().getName() + ": exports "
                    + type.getPackageName() + (library.isNamed() ? " to " + library.getName() : "") + ";");
        }
        // A method handle needs this too, and the library cannot require a studio's module.
        library.addReads(type.getModule());
    }

    static byte @Nullable [] resource(Class<?> neighbour, String resource) throws IOException {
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
}
