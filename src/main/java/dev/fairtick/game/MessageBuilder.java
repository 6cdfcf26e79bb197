package dev.fairtick.game;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.ReplayThread;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Opcodes;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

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

    /** The offsets that this message has given out. */
    private final BitSet offsets = new BitSet();

    private final long madeOnThread =
            Thread.currentThread() instanceof ReplayThread replay ? replay.ownerOfNewBuilder() : 0;

    /** Under scrutiny, the builder of which this is a finished copy, and how many messages that had begun. */
    private @Nullable MessageBuilder original;

    private int generation;
    private boolean hasStaleOffset;
    private boolean hasForeignOpcode;
    private boolean ended;
    private boolean open;
    private int throwsAtOpen;

    /** Creates a small builder that grows as needed. */
    public MessageBuilder() {
        super(128);
        forceDefaults(true);
    }

    /** Finishes the message whose root table is at this offset, and returns it, to be written before the next begins. */
    public MessageBuilder end(int rootTable) {
        finish(rootTable);
        return Scrutiny.current() == null ? this : finishedCopy();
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
        requireOwnedByReplay();
        super.clear();
        offsets.clear();
        original = null;
        generation++;
        hasStaleOffset = false;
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
    public void addOffset(int target) {
        prep(Integer.BYTES, 0);
        hasStaleOffset |= target < 0 || (target > 0 && !offsets.get(target));
        // As the parent does, without an assertion that would hide what is wrong.
        putInt(offset() - target + Integer.BYTES);
    }

    /** The default of a generated table's first field is its own opcode. */
    @Override
    public void addShort(int field, short value, int absent) {
        super.addShort(field, value, absent);
        if (field == 0 && Opcodes.isForGames(absent)) {
            hasForeignOpcode = value != absent;
            Scrutiny scrutiny = Scrutiny.current();
            if (scrutiny != null) {
                scrutiny.learnType(absent);
            }
        }
    }

    @Override
    public void prep(int size, int additionalBytes) {
        begin();
        super.prep(size, additionalBytes);
        if (!open && additionalBytes > 0) {
            // It may be a struct for a union, whose end no call marks.
            offsets.set(offset() + additionalBytes);
        }
    }

    @Override
    public void startTable(int fields) {
        beginObject();
        super.startTable(fields);
        hasForeignOpcode = false;
        open = true;
    }

    @Override
    public void startVector(int elementSize, int elements, int alignment) {
        beginObject();
        open = true;
        super.startVector(elementSize, elements, alignment);
    }

    @Override
    public int endTable() {
        open = false;
        return givenOut(super.endTable());
    }

    @Override
    public int endVector() {
        open = false;
        return givenOut(super.endVector());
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

    /** The parent leaves the buffer's position at its end, and the message could then not be written. */
    @Override
    public byte[] sizedByteArray(int start, int length) {
        int position = dataBuffer().position();
        byte[] copy = super.sizedByteArray(start, length);
        dataBuffer().position(position);
        return copy;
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

    /** What is wrong with the finished message, as far as the builder can tell. */
    @Nullable
    String mistake() {
        if (original != null && original.generation != generation) {
            return Mistakes.OVERWRITTEN;
        }
        return hasStaleOffset ? Mistakes.STALE_OFFSET : hasForeignOpcode ? Mistakes.FOREIGN_OPCODE : null;
    }

    private int givenOut(int offset) {
        offsets.set(offset);
        return offset;
    }

    private MessageBuilder finishedCopy() {
        byte[] message = sizedByteArray();
        MessageBuilder copy = new MessageBuilder();
        for (int i = message.length - 1; i >= Integer.BYTES; i--) {
            copy.addByte(message[i]);
        }
        copy.finish(message.length - Bytes.getInt(message, 0));
        copy.original = this;
        copy.generation = generation;
        copy.hasStaleOffset = hasStaleOffset;
        copy.hasForeignOpcode = hasForeignOpcode;
        return copy;
    }

    /**
     * A builder in a static field works on the loop alone, and the console's replay would spoil a live match's message
     * in it.
     */
    private void requireOwnedByReplay() {
        if (Thread.currentThread() instanceof ReplayThread replay && replay.number != madeOnThread) {
            replay.metSharedBuilder = true;
            throw new IllegalStateException("This builder is not the replay's own");
        }
    }

    private void beginObject() {
        requireOwnedByReplay();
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
