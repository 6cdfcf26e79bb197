package dev.fairtick.game;

import com.google.flatbuffers.Table;
import java.lang.invoke.MethodHandle;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Calls a {@link HandlerClass}'s methods for one message. Each player has an instance of that class, so a timer that it
 * sets still sees the right {@code player}.
 */
record ReflectedHandler<P extends Player<?>, M extends Table>(HandlerClass.Methods methods, Map<P, Object> instances)
        implements MessageHandler<P, M> {

    /** The routes of one match: the game type's own, unless some need instances. */
    static <P extends Player<?>> List<Route<P, ?>> bind(List<Route<P, ?>> routes) {
        Map<HandlerClass, Map<P, Object>> byClass = new HashMap<>();
        List<Route<P, ?>> bound =
                routes.stream().<Route<P, ?>>map(route -> bind(route, byClass)).toList();
        return byClass.isEmpty() ? routes : bound;
    }

    /** Anything but true refuses, since a Groovy method may return null by an oversight. */
    @Override
    public boolean validate(P player, M message) {
        try {
            MethodHandle validate = methods.validate();
            return validate == null
                    || Boolean.TRUE.equals((Object) validate.invokeExact(instanceFor(player), (Table) message));
        } catch (Throwable thrown) {
            throw unchecked(thrown);
        }
    }

    @Override
    public void on(P player, M message) {
        call(methods.on(), player, message);
    }

    @Override
    public void onRefused(P player, M message) {
        call(methods.onRefused(), player, message);
    }

    private static <P extends Player<?>, M extends Table> Route<P, M> bind(
            Route<P, M> route, Map<HandlerClass, Map<P, Object>> byClass) {
        if (!(route.handler() instanceof ReflectedHandler<P, M> unbound)) {
            return route;
        }
        Map<P, Object> instances = byClass.computeIfAbsent(unbound.methods.owner(), owner -> new IdentityHashMap<>(2));
        return route.with(new ReflectedHandler<>(unbound.methods, instances));
    }

    private void call(@Nullable MethodHandle method, P player, Table message) {
        try {
            if (method != null) {
                method.invokeExact(instanceFor(player), message);
            }
        } catch (Throwable thrown) {
            throw unchecked(thrown);
        }
    }

    void forget(Player<?> player) {
        instances.remove(player);
    }

    Object instanceFor(P player) {
        Object instance = instances.get(player);
        if (instance == null) {
            instance = methods.owner().newInstance(player);
            instances.put(player, instance);
        }
        return instance;
    }

    /** The referee catches any exception, and reports it by its own class and text, which a wrapper would hide. */
    @SuppressWarnings("unchecked")
    static <T extends Throwable> RuntimeException unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
