package dev.fairtick.game;

import com.google.flatbuffers.FlatBufferBuilder;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A {@link FlatBufferBuilder} to keep and reuse. It writes the opcode even though that equals its default, and
 * clears itself when the next message begins.
 *
 * <pre>{@code
 * player.write(out.end(GameState.createGameState(out, GameState.OPCODE, getTickCounter(), score)));
 * }</pre>
 *
 * <p>One thread at a time may use a builder, so give each game its own rather than sharing a static one.
 */
public final class MessageBuilder extends FlatBufferBuilder {
    /** Counts handlers that threw. One may have left a table open, in a builder that the game goes on using. */
    private static final AtomicInteger THROWS = new AtomicInteger();

    private boolean ended;
    private boolean open;
    private int throwsAtOpen;

    /** Creates a small builder that grows as needed. */
    public MessageBuilder() {
        super(128);
        forceDefaults(true);
    }

    /** Finishes the message whose root table is at this offset, and returns this builder, ready to be written. */
    public MessageBuilder end(int rootTable) {
        finish(rootTable);
        return this;
    }

    @Override
    protected void finish(int rootTable, boolean sizePrefix) {
        if (ended) {
            throw new IllegalStateException("This message is already finished: call end or finish once");
        }
        super.finish(rootTable, sizePrefix);
        ended = true;
    }

    @Override
    public void clear() {
        super.clear();
        open = false;
        ended = false;
    }

    @Override
    public void addOffset(int field, int offset, int absent) {
        // With defaults forced, the parent would write an offset to nowhere for an absent string or table.
        if (offset != absent) {
            super.addOffset(field, offset, absent);
        }
    }

    @Override
    public void prep(int size, int additionalBytes) {
        begin();
        super.prep(size, additionalBytes);
    }

    @Override
    public void startTable(int fields) {
        beginObject();
        super.startTable(fields);
        open = true;
    }

    @Override
    public void startVector(int elementSize, int elements, int alignment) {
        beginObject();
        super.startVector(elementSize, elements, alignment);
        open = true;
    }

    @Override
    public int endTable() {
        open = false;
        return super.endTable();
    }

    @Override
    public int endVector() {
        open = false;
        return super.endVector();
    }

    @Override
    public int createString(CharSequence text) {
        beginObject();
        return super.createString(text);
    }

    @Override
    public int createString(ByteBuffer text) {
        beginObject();
        return super.createString(text);
    }

    @Override
    public int createSharedString(String text) {
        beginObject();
        return super.createSharedString(text);
    }

    @Override
    public void finished() {
        if (!ended) {
            throw new IllegalStateException("The message is not finished: pass builder.end(rootTable)");
        }
    }

    static void noteThrow() {
        THROWS.incrementAndGet();
    }

    private void beginObject() {
        int now = THROWS.get();
        if (ended || (open && now != throwsAtOpen)) {
            clear();
        }
        throwsAtOpen = now;
    }

    private void begin() {
        if (ended) {
            clear();
        }
    }
}
