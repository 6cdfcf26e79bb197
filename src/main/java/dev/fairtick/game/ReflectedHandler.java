package dev.fairtick.game;

import com.google.flatbuffers.Table;
import java.lang.invoke.MethodHandle;
import org.jspecify.annotations.Nullable;

/** Calls a {@link HandlerClass}'s methods for one message, on the sender's instance of that class. */
record ReflectedHandler<P extends Player<?>, M extends Table>(
        HandlerClass owner,
        @Nullable MethodHandle validate,
        MethodHandle on,
        @Nullable MethodHandle onRefused) implements MessageHandler<P, M> {

    /** Anything but true refuses, since a Groovy method may return null by an oversight. */
    @Override
    public boolean validate(P player, M message) {
        try {

            return validate == null
                    || Boolean.TRUE.equals((Object) validate.invokeExact(player.instanceOf(owner), (Table) message));
        } catch (Throwable thrown) {
            throw unchecked(thrown);
        }
    }

    @Override
    public void on(P player, M message) {
        call(on, player, message);
    }

    @Override
    public void onRefused(P player, M message) {
        call(onRefused, player, message);
    }

    private void call(@Nullable MethodHandle method, P player, Table message) {
        try {
            if (method != null) {
                method.invokeExact(player.instanceOf(owner), message);
            }
        } catch (Throwable thrown) {
            throw unchecked(thrown);
        }
    }

    /** The referee catches any exception, and reports it by its own class and text, which a wrapper would hide. */
    @SuppressWarnings("unchecked")
    static <T extends Throwable> RuntimeException unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
