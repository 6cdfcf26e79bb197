package dev.fairtick.internal.purity;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells where a value has a set or map whose order differs between JVMs, as a bit for each depth: the lowest for the value
 * itself, the next for its items, and so on.
 */
final class Disorder {
    static final int NONE = 0;
    static final int ITSELF = 1;

    private static final int DEEPEST = 3;

    private Disorder() {}

    static int of(@Nullable Object value) {
        return of(value, DEEPEST);
    }

    /** Whether a hash table of such keys has that kind of order. */
    static boolean hashesByIdentity(Class<?> key) {
        if (key.isRecord()) {
            return fieldsOf(key).map(Field::getType).anyMatch(part -> part != key && hashesByIdentity(part));
        }
        return Arrays.stream(key.getMethods())
                .filter(method -> method.getName().equals("hashCode") && method.getParameterCount() == 0)
                .anyMatch(method -> method.getDeclaringClass() == Enum.class
                        || (method.getDeclaringClass() == Object.class && !Modifier.isAbstract(key.getModifiers())));
    }

    static Stream<?> itemsOf(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.values().stream();
        }
        return value instanceof Object[] items
                ? Arrays.stream(items)
                : value instanceof Collection<?> items ? items.stream() : Stream.empty();
    }

    static Set<?> keysOf(@Nullable Object value) {
        return value instanceof Map<?, ?> map ? map.keySet() : value instanceof Set<?> set ? set : Set.of();
    }

    /** Null for a primitive, and for a field that cannot be read. */
    static @Nullable Object valueOf(Field field, @Nullable Object owner) {
        try {
            return field.getType().isPrimitive() || !field.trySetAccessible() ? null : field.get(owner);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    private static int of(@Nullable Object value, int depth) {
        int ofItems = depth == 0
                ? NONE
                : itemsOf(value).mapToInt(item -> of(item, depth - 1)).reduce(NONE, (a, b) -> a | b);
        return ofItems << 1 | (isUnordered(value) ? ITSELF : NONE);
    }

    private static boolean isUnordered(@Nullable Object value) {
        String type = value == null ? "" : value.getClass().getName();
        return keysOf(value).size() > 1
                && (type.matches("java.util.(ImmutableCollections.*|IdentityHashMap)")
                        || (type.matches("java.util.(Hash(Map|Set|table)|concurrent.ConcurrentHashMap.*)")
                                && keysOf(value).stream().anyMatch(Disorder::hasIdentityHash)));
    }

    private static boolean hasIdentityHash(@Nullable Object key) {
        if (key instanceof Record) {
            return fieldsOf(key.getClass()).anyMatch(field -> hasIdentityHash(valueOf(field, key)));
        }
        return key != null
                && (key.hashCode() == System.identityHashCode(key)
                        || itemsOf(key).anyMatch(Disorder::hasIdentityHash));
    }

    private static Stream<Field> fieldsOf(Class<?> record) {
        return Arrays.stream(record.getDeclaredFields()).filter(field -> !Modifier.isStatic(field.getModifiers()));
    }
}
