package dev.fairtick.game;

import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Plays one seat, from that seat's view alone: see {@link GameType.Builder#bots}. */
public final class Bot {
    private static final int MOST_MESSAGES = 64;

    private final int seat;
    private final int team;
    private final Random random;
    private final MessageBuilder out = new MessageBuilder();
    private @Nullable Object memory;
    private @Nullable Consumer<byte[]> inputs;
    private int sent;

    Bot(int seat, int team, long seed) {
        this.seat = seat;
        this.team = team;
        random = new Random(seed);
    }

    /** Its place among the game's players. */
    public int getSeat() {
        return seat;
    }

    /** The team of its seat. */
    public int getTeam() {
        return team;
    }

    /** Its own, which leaves the game's draws alone. In a test it follows from the seed. */
    public Random getRandom() {
        return random;
    }

    /** For its messages. */
    public MessageBuilder getBuilder() {
        return out;
    }

    /** One object of its own, made by the first call. A crash loses it, and so does giving the seat back. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The same code made it.
    public <T> T getMemory(Supplier<T> first) {
        if (memory == null) {
            memory = first.get();
        }
        return (T) memory;
    }

    /**
     * Sends a message as the seat's player would, up to 64 for one view.
     *
     * @throws IllegalStateException past that, or once the call that was given the view has returned
     */
    public void send(MessageBuilder message) {
        if (inputs == null || ++sent > MOST_MESSAGES) {
            throw new IllegalStateException(
                    "A bot can send " + MOST_MESSAGES + " messages while it has a view, and no more");
        }
        inputs.accept(message.sizedByteArray());
    }

    void play(Runnable logic, Consumer<byte[]> sink) {
        inputs = sink;
        sent = 0;
        try {
            logic.run();
        } finally {
            inputs = null;
        }
    }
}
