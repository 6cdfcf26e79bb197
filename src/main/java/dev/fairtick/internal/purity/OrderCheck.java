package dev.fairtick.internal.purity;

import dev.fairtick.game.Game;
import dev.fairtick.internal.util.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a game walks over a set or map whose order differs between JVMs. Its objects show which fields hold one,
 * and its code what it does with them, since a lookup is harmless.
 */
public final class OrderCheck {
    private final GameCode code;

    private final Map<Field, Integer> fields = new HashMap<>();
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final ArrayDeque<Object> unvisited = new ArrayDeque<>();
    private final List<Listing> methods = new ArrayList<>();

    public OrderCheck(Class<?> gameClass) {
        code = new GameCode(gameClass);
    }

    /** Null if the game, as it is now, walks over none. */
    public @Nullable String firstWalkIn(Object game) {
        fields.clear();
        methods.clear();
        reach(Stream.of(game));
        while (!unvisited.isEmpty()) {
            Object next = unvisited.remove();
            if (next instanceof Listing method) {
                visitCode(method);
            } else {
                visitObject(next);
            }
        }
        seen.clear();
        return new Flow(code, fields).firstWalkIn(methods);
    }

    private void reach(Stream<?> objectsOrMethods) {
        objectsOrMethods.filter(Objects::nonNull).filter(seen::add).forEach(unvisited::add);
    }

    /** The way to the handlers and timers leads through the library's own objects. */
    private void visitObject(Object value) {
        Class<?> type = value.getClass();
        if (type.isHidden()) {
            // What a lambda has captured may be the test itself.
            code.find(type.getName().replaceFirst("\\$\\$Lambda.*", "")).ifPresent(host -> reachLambdas(host, ""));
            return;
        }
        reach(Stream.concat(Disorder.keysOf(value).stream(), Disorder.itemsOf(value)));
        reach(Reflection.lineageOf(type).flatMap(code::methodsOf));
        Reflection.lineageOf(type)
                .filter(level -> code.includes(level) || level.getPackageName().equals(Game.class.getPackageName()))
                .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
                .filter(field -> !Modifier.isStatic(field.getModifiers()) && !field.isSynthetic())
                .forEach(field -> visitField(field, value));
    }

    private void visitCode(Listing method) {
        methods.add(method);
        reachLambdas(method.owner(), method.name().replace("<init>", "new") + "$");
        for (Listing.Instruction instruction : method.code()) {
            if (instruction.isCall()) {
                reach(code.calleesOf(instruction));
            } else if (instruction.op().equals("getstatic")) {
                code.fieldOf(instruction)
                        .filter(field -> !fields.containsKey(field))
                        .ifPresent(field -> {
                            visitField(field, null);
                            reach(code.methodsOf(field.getDeclaringClass())
                                    .filter(initializer -> initializer.name().equals("static")));
                        });
            }
        }
    }

    private void visitField(Field field, @Nullable Object owner) {
        Object value = Disorder.valueOf(field, owner);
        fields.merge(field, Disorder.of(value), (a, b) -> a | b);
        reach(Stream.ofNullable(value));
    }

    private void reachLambdas(Class<?> host, String prefix) {
        reach(code.methodsOf(host).filter(method -> method.name().startsWith("lambda$" + prefix)));
    }
}
