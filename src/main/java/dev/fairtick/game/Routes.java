package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.util.Reflection;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.LoggerFactory;

/** Collects a game type's handlers, and refuses those that would not work as they seem to. */
final class Routes<P extends Player<?>> {
    private final List<Route<P, ?>> all = new ArrayList<>();

    static <M extends Table> MessageType<M> typeForGames(Class<M> message) {
        MessageType<M> type = new MessageType<>(message);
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
        for (Route<P, ?> route : all) {
            if (route.type().opcode() == type.opcode()) {
                throw new IllegalArgumentException(type.name() + " has opcode " + type.opcode()
                        + ", which is already registered for " + route.type().name());
            }
        }
        requireValidateIsCalled(Objects.requireNonNull(handler, "handler").getClass(), message);
        if (!type.hasSchema()) {
            LoggerFactory.getLogger(GameType.class)
                    .warn(
                            "No {}.bfbs lies beside {}, so its fields are not verified and a"
                                    + " damaged one can abort its sender's match. Generate the class with Fairtick's build step.",
                            type.name(),
                            message.getName());
        }
        all.add(new Route<>(type, handler, needsTurn));
    }

    void add(HandlerClass handler) {
        handler.methods().forEach(methods -> add(methods.message(), new ReflectedHandler<>(methods, Map.of()), false));
    }

    List<Route<P, ?>> toList() {
        return List.copyOf(all);
    }

    /** A method that overrides the interface's is called by its bridge, unless it has the erased signature itself. */
    private static void requireValidateIsCalled(Class<?> handler, Class<?> message) {
        for (Method method : Reflection.methodsOf(handler)) {
            List<Class<?>> parameters = List.of(method.getParameterTypes());
            if (method.getName().equals("validate")
                    && parameters.stream().anyMatch(parameter -> parameter.isAssignableFrom(message))
                    && !parameters.equals(List.of(Player.class, Table.class))
                    && !Reflection.mayBeCalledWithin(handler, method)) {
                throw new IllegalArgumentException(
                        "The handler " + handler.getName() + " has " + Reflection.signatureOf(method)
                                + ", which would never be called. Make it validate(player, message) with @Override, or hand the"
                                + " class to handlers(...)");
            }
        }
    }
}
