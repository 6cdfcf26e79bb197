package dev.fairtick.game;

import com.google.flatbuffers.FlatBufferBuilder;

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
    private boolean ended;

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
        begin();
        super.startTable(fields);
    }

    @Override
    public void startVector(int elementSize, int elements, int alignment) {
        begin();
        super.startVector(elementSize, elements, alignment);
    }

    @Override
    public int createSharedString(String text) {
        begin();
        return super.createSharedString(text);
    }

    @Override
    public void finished() {
        if (!ended) {
            throw new IllegalStateException("The message is not finished: pass builder.end(rootTable)");
        }
    }

    private void begin() {
        if (ended) {
            clear();
        }
    }
}
