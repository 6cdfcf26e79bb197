package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.util.Reflection;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Collects a game type's handlers, and refuses those that would not work as they seem to. */
final class Routes<P extends Player<?>> {
    private final Map<Class<?>, Route<P, ?>> all = new LinkedHashMap<>();
    final List<Class<?>> scanned = new ArrayList<>();
    final Set<Class<?>> inPauses = new LinkedHashSet<>();
    final Set<Class<?>> unverified = new HashSet<>();
    final List<Integer> stepOpcodes = new ArrayList<>();

    static <M extends Table> MessageType<M> typeForGames(Class<M> message) {
        MessageType<M> type = MessageType.of(message);
        if (type.opcode() == 0) {
            throw new IllegalArgumentException(
                    type.name() + " has no opcode: give the field a default, as in 'opcode: short = 13'");
        }
        if (!Opcodes.isForGames(type.opcode())) {
            throw GameType.reserved(type.name(), type.opcode());
        }
        return type;
    }

    <M extends Table> void add(Class<M> message, MessageHandler<P, M> handler, boolean needsTurn) {
        MessageType<M> type = typeForGames(message);
        Objects.requireNonNull(handler, "handler");
        for (Route<P, ?> route : all.values()) {
            if (route.type().opcode() == type.opcode()) {
                throw new IllegalArgumentException(type.name() + " has opcode " + type.opcode()
                        + ", which is already registered for " + route.type().name() + ": "
                        + nameOf(route.handler()) + " and " + nameOf(handler) + " cannot both handle it");
            }
        }
        requireValidateIsCalled(handler.getClass(), message);
        all.put(message, new Route<>(type, handler, needsTurn, false));
    }

    List<Route<P, ?>> toList() {
        // Only now, since a subclass may be registered after the scan that found its base.
        scanned.stream().filter(HandlerClass::isBase).forEach(this::requireValidateIsInherited);
        for (Class<?> message : inPauses) {
            if (!all.containsKey(message)) {
                throw new IllegalArgumentException(
                        "alsoInPauses names " + message.getName() + ", which has no handler");
            }
        }
        return all.entrySet().stream()
                .<Route<P, ?>>map(entry -> finish(entry.getValue(), entry.getKey()))
                .toList();
    }

    private <M extends Table> Route<P, M> finish(Route<P, M> route, Class<?> message) {
        String name = route.type().name();
        if (!route.type().hasSchema() && !unverified.contains(message)) {
            throw new IllegalArgumentException("No " + name + ".bfbs lies beside " + message.getName()
                    + ", so what players send as one cannot be verified. Generate the class with Fairtick's build step and"
                    + " keep its resources, or accept the risk with insecureUnverified(" + name + ".class)");
        }
        return new Route<>(route.type(), route.handler(), route.needsTurn(), inPauses.contains(message));
    }

    private void requireValidateIsInherited(Class<?> base) {
        if (Stream.concat(scanned.stream(), all.values().stream().map(route -> classOf(route.handler())))
                .anyMatch(other -> !Modifier.isAbstract(other.getModifiers()) && base.isAssignableFrom(other))) {
            return;
        }
        for (Method method : Reflection.methodsOf(base, List.of("validate"))) {
            if ((method.getModifiers() & (Modifier.ABSTRACT | Modifier.STATIC)) == 0
                    && Reflection.parametersIn(base, method).stream().anyMatch(all::containsKey)) {
                throw new IllegalArgumentException(base.getName() + " has " + Reflection.signatureOf(method)
                        + ", which would never be called, since no handler extends it. Extend it, or move the"
                        + " method to the class that handles the message");
            }
        }
    }

    private static Class<?> classOf(MessageHandler<?, ?> handler) {
        return handler instanceof ReflectedHandler<?, ?> reflected ? reflected.owner().type : handler.getClass();
    }

    private static String nameOf(MessageHandler<?, ?> handler) {
        Class<?> type = classOf(handler);
        return type.isHidden() ? "a lambda in " + type.getNestHost().getName() : type.getName();
    }

    /** Reflection cannot see whether a handler calls a namesake itself, so it may have only the interface's method. */
    private static void requireValidateIsCalled(Class<?> handler, Class<?> message) {
        List<Method> validates = Reflection.methodsOf(handler, List.of("validate")).stream()
                .filter(method -> method.getDeclaringClass() != MessageHandler.class)
                .toList();
        List<Method> suspects =
                validates.stream().filter(method -> takes(method, message)).toList();
        if (suspects.isEmpty()) {
            // One for another message is then a slip, unless it is in a base that other handlers share.
            suspects = validates.stream()
                    .filter(method -> Arrays.stream(method.getParameterTypes()).anyMatch(Table.class::isAssignableFrom))
                    .filter(method ->
                            method.getDeclaringClass() == handler || handles(method.getDeclaringClass(), message))
                    .toList();
        }
        Method hook =
                Reflection.methodsOf(MessageHandler.class, List.of("validate")).get(0);
        for (Method method : suspects) {
            if (!Reflection.overrides(handler, method, hook)) {
                throw new IllegalArgumentException("The handler " + handler.getName() + " has "
                        + Reflection.signatureOf(method) + ", which would never be called. Make it validate(player, "
                        + message.getSimpleName() + ") with @Override, or hand the class to handlers(...)."
                        + " If the handler calls it itself, give it another name");
            }
        }
    }

    private static boolean takes(Method method, Class<?> message) {
        return Arrays.stream(method.getParameterTypes()).anyMatch(parameter -> parameter.isAssignableFrom(message));
    }

    private static boolean handles(Class<?> type, Class<?> message) {
        return Arrays.stream(type.getDeclaredMethods())
                .anyMatch(method -> method.getName().equals("on")
                        && List.of(method.getParameterTypes()).contains(message));
    }
}
