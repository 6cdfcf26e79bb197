package dev.fairtick.internal.purity;

import dev.fairtick.game.Game;
import dev.fairtick.internal.util.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a game walks over a set or map whose order differs between JVMs. Its objects show which fields hold one,
 * and its code what it does with them, since a lookup is harmless.
 */
public final class OrderCheck {
    private static final String MAKES = "java.util.(Set|Map).(of|copyOf|ofEntries)";
    private static final String PASSES_ON = "keySet|values|entrySet|stream|filter|(flatM|m)ap.*|boxed|distinct";
    private static final String WALKS = "iterator|forEach.*|toArray|toString|toList|collect|find.*|limit|skip";
    private static final String COPIES_IN_ORDER =
            "java.util.(\\w*List|\\w*Deque|Linked\\w+).(<init>|addAll|putAll|copyOf)|java.lang.String.join";

    private final Class<?> gameClass;
    private final Map<Class<?>, List<Listing>> listings = new HashMap<>();

    private final Set<Field> unordered = new HashSet<>();
    private final Set<Listing> met = Collections.newSetFromMap(new IdentityHashMap<>());
    private final ArrayDeque<Listing> unread = new ArrayDeque<>();

    public OrderCheck(Class<?> gameClass) {
        this.gameClass = gameClass;
    }

    /** Null if the game, as it is now, walks over none. */
    public @Nullable String firstWalkIn(Object game) {
        unordered.clear();
        met.clear();
        unread.clear();
        visitObjectsOf(game);
        while (!unread.isEmpty()) {
            Listing method = unread.remove();
            for (int at = 0; at < method.code().size(); at++) {
                Listing.Instruction instruction = method.code().get(at);
                if (isUnordered(instruction) && isWalked(method.code(), at)) {
                    return method.owner().getSimpleName() + "." + method.name() + " walks over "
                            + instruction.owner().replaceFirst(".*[.$]", "") + "." + instruction.member();
                } else if (instruction.isCall()) {
                    lineageOf(instruction.owner()).forEach(callee -> read(callee, instruction.member()::equals));
                }
            }
            read(
                    method.owner(),
                    name -> name.startsWith("lambda$" + method.name().replace("<init>", "new") + "$"));
        }
        return null;
    }

    /** The way to the handlers and timers leads through the library's own objects. */
    private void visitObjectsOf(Object game) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (ArrayDeque<Object> next = new ArrayDeque<>(List.of(game)); !next.isEmpty(); ) {
            Object value = next.remove();
            Class<?> type = value.getClass();
            if (!seen.add(value)) {
                continue;
            } else if (type.isHidden()) {
                // What a lambda has captured may be the test itself.
                lineageOf(type.getName().replaceFirst("\\$\\$Lambda.*", ""))
                        .limit(1)
                        .forEach(host -> read(host, name -> name.startsWith("lambda$")));
                continue;
            }
            itemsOf(value).filter(Objects::nonNull).forEach(next::add);
            Reflection.lineageOf(type).forEach(level -> read(level, name -> true));
            Reflection.lineageOf(type)
                    .filter(level -> isStudios(level) || level.getPackageName().equals(Game.class.getPackageName()))
                    .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
                    .filter(field -> !Modifier.isStatic(field.getModifiers()) && !field.isSynthetic())
                    .forEach(field -> {
                        Object held = valueOf(field, value);
                        if (isUnordered(held)) {
                            unordered.add(field);
                        }
                        Stream.ofNullable(held).forEach(next::add);
                    });
        }
    }

    private void read(Class<?> type, Predicate<String> names) {
        if (isStudios(type)) {
            listings.computeIfAbsent(type, Listing::of).stream()
                    .filter(method -> names.test(method.name()) && met.add(method))
                    .forEach(unread::add);
        }
    }

    private boolean isUnordered(Listing.Instruction instruction) {
        if (instruction.isCall()) {
            // With no parameter, or one that is no collection or array, it has one order.
            return (instruction.owner() + "." + instruction.member()).matches(MAKES)
                    && !instruction
                            .descriptor()
                            .matches("\\(\\).*|\\(Ljava/lang/Object;\\).*|\\((Ljava/lang/Object;){2}\\).*Map;");
        }
        return instruction.op().startsWith("get")
                && lineageOf(instruction.owner())
                        .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
                        .filter(field -> field.getName().equals(instruction.member()))
                        .anyMatch(field -> Modifier.isStatic(field.getModifiers())
                                ? isUnordered(valueOf(field, null))
                                : unordered.contains(field));
    }

    /** Follows the value that an instruction has pushed to the one that takes it. */
    private static boolean isWalked(List<Listing.Instruction> code, int pushedAt) {
        for (int at = pushedAt + 1, above = 0; at < code.size() && code.get(at).pops() >= 0; at++) {
            Listing.Instruction next = code.get(at);
            if (next.pops() <= above) {
                above += next.pushes() - next.pops();
            } else if (next.op().equals("astore")) {
                return isWalkedFromLocal(code, at);
            } else if (next.op().equals("checkcast")
                    || (next.owner().startsWith("java.util.")
                            && next.member().matches(PASSES_ON)
                            && next.pops() == above + 1)) {
                above = 0;
            } else {
                boolean isReceiver = next.pops() == above + 1 && !next.op().equals("invokestatic");
                return isReceiver
                        ? next.owner().startsWith("java.") && next.member().matches(WALKS)
                        : (next.owner() + "." + next.member()).matches(COPIES_IN_ORDER);
            }
        }
        return false;
    }

    private static boolean isWalkedFromLocal(List<Listing.Instruction> code, int storedAt) {
        for (int at = storedAt + 1; at < code.size() && !code.get(at).equals(code.get(storedAt)); at++) {
            if (code.get(at).op().equals("aload")
                    && code.get(at).slot().equals(code.get(storedAt).slot())
                    && isWalked(code, at)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isUnordered(@Nullable Object value) {
        Set<?> keys = value instanceof Map<?, ?> map ? map.keySet() : value instanceof Set<?> set ? set : Set.of();
        String type = value == null ? "" : value.getClass().getName();
        return keys.size() > 1
                && (type.matches("java.util.(ImmutableCollections.*|IdentityHashMap)")
                        || (type.matches("java.util.(Hash(Map|Set|table)|concurrent.ConcurrentHashMap.*)")
                                && keys.stream().anyMatch(OrderCheck::hashesByIdentity)));
    }

    private static boolean hashesByIdentity(@Nullable Object key) {
        if (key instanceof Record) {
            return Arrays.stream(key.getClass().getDeclaredFields())
                    .anyMatch(
                            field -> !Modifier.isStatic(field.getModifiers()) && hashesByIdentity(valueOf(field, key)));
        }
        return key != null
                && (key.hashCode() == System.identityHashCode(key)
                        || itemsOf(key).anyMatch(OrderCheck::hashesByIdentity));
    }

    private static Stream<?> itemsOf(Object value) {
        if (value instanceof Map<?, ?> map) {
            return Stream.concat(map.keySet().stream(), map.values().stream());
        }
        return value instanceof Object[] items
                ? Arrays.stream(items)
                : value instanceof Collection<?> items ? items.stream() : Stream.empty();
    }

    private static @Nullable Object valueOf(Field field, @Nullable Object owner) {
        try {
            return field.getType().isPrimitive() || !field.trySetAccessible() ? null : field.get(owner);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    private Stream<Class<?>> lineageOf(String name) {
        try {
            return Reflection.lineageOf(Class.forName(name, false, gameClass.getClassLoader()))
                    .filter(this::isStudios);
        } catch (ClassNotFoundException | LinkageError ofNoGame) {
            return Stream.empty();
        }
    }

    private boolean isStudios(Class<?> type) {
        return Objects.equals(
                type.getProtectionDomain().getCodeSource(),
                gameClass.getProtectionDomain().getCodeSource());
    }
}
