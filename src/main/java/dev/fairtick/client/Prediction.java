package dev.fairtick.client;

import dev.fairtick.game.MessageBuilder;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A player's own part of the game, as it will be once the server has all their input. Own input shows at once, and each
 * state from the server corrects it. The client needs {@link SyncClient.Builder#trackInputs}. It can be kept for the
 * next match. Safe for any thread.
 *
 * @param <S> the predicted state, which the step function must not change in place
 * @param <I> one input
 */
public final class Prediction<S, I> {
    private record Pending<I>(long number, I input) {}

    private static final int MOST_PENDING = 2_000;

    private final BiFunction<S, I, S> step;
    private final ArrayDeque<Pending<I>> pending = new ArrayDeque<>();
    private S predicted;
    /** The numbers of pending input are this client's. */
    private @Nullable SyncClient counting;

    /**
     * Creates a prediction.
     *
     * @param step does to a state what the server's handler does for one input
     */
    public Prediction(S initial, BiFunction<S, I, S> step) {
        this.predicted = initial;
        this.step = Objects.requireNonNull(step, "step");
    }

    /** Sends the message, and applies the input that it carries. Returns false, and does neither, where a send would. */
    public synchronized boolean send(SyncClient client, MessageBuilder message, I input) {
        follow(client);
        long number = pending.size() < MOST_PENDING ? client.sendNumbered(message) : 0;
        if (number > 0) {
            pending.add(new Pending<>(number, input));
            predicted = step.apply(predicted, input);
        }
        return number > 0;
    }

    /** Starts again from the server's state, with the input that it does not include. Call it in that state's handler. */
    public synchronized void correct(SyncClient client, S fromServer) {
        follow(client);
        long applied = client.getAppliedCount();
        while (!pending.isEmpty() && pending.element().number() <= applied) {
            pending.remove();
        }
        predicted = fromServer;
        pending.forEach(next -> predicted = step.apply(predicted, next.input()));
    }

    /** The state to draw. */
    public synchronized S get() {
        return predicted;
    }

    private void follow(SyncClient client) {
        client.requireTracking();
        if (client != counting) {
            counting = client;
            pending.clear();
        }
    }
}
