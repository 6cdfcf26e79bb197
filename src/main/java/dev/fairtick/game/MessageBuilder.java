package dev.fairtick.game;

import com.google.flatbuffers.FlatBufferBuilder;
import com.google.flatbuffers.Utf8;
import dev.fairtick.internal.spi.BuilderWatch;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.wire.Opcodes;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A {@link FlatBufferBuilder} to keep and reuse. It writes the opcode even though that equals its default, and
 * clears itself when the next message begins.
 *
 * <pre>{@code
 * player.write(GameState.of(out, getTickCounter(), score));
 * }</pre>
 *
 * <p>One thread at a time may use a builder, so give each game its own rather than sharing a static one.
 */
public final class MessageBuilder extends FlatBufferBuilder implements IntFunction<MessageBuilder> {
    private static final int FIRST_BYTES = 128;

    /** Null for a builder. What {@link #end} returns only stands for one message of its origin. */
    private final @Nullable MessageBuilder origin;

    /** Which of the draft's messages it stands for. */
    private final int generation;

    /** Spares each result of {@link #end} a buffer, so that the compiler need not allocate it at all. */
    private final ByteBuffer noBytes;

    private final long madeOnThread;
    private Draft draft;
    private boolean open;

    /** Creates a small builder that grows as needed. */
    public MessageBuilder() {
        super(FIRST_BYTES);
        forceDefaults(true);
        origin = null;
        generation = 0;
        noBytes = ByteBuffer.allocate(0);
        madeOnThread = BuilderWatch.ownerOfNewBuilder();
        draft = new Draft();
    }

    private MessageBuilder(MessageBuilder origin) {
        super(0, HeapByteBufferFactory.INSTANCE, origin.noBytes, Utf8.getDefault());
        this.origin = origin;
        draft = origin.draft;
        generation = draft.generation;
        noBytes = origin.noBytes;
        madeOnThread = 0;
    }

    /**
     * Finishes the message whose root table is at this offset, and returns it. It keeps its bytes until it is written,
     * and from then on until the builder begins another. After that, to use it throws.
     */
    public MessageBuilder end(int rootTable) {
        finish(rootTable, false);
        return new MessageBuilder(this);
    }

    /** As {@link #end}. Generated code calls it by this name, and so needs no class of the library. */
    @Override
    public MessageBuilder apply(int rootTable) {
        return end(rootTable);
    }

    @Override
    protected void finish(int rootTable, boolean sizePrefix) {
        if (origin != null || draft.bytes != null) {
            throw new IllegalStateException("This message is already finished: call end or finish once");
        }
        super.finish(rootTable, sizePrefix);
        draft.bytes = super.dataBuffer();
    }

    @Override
    public void clear() {
        BuilderWatch.requireOwnedByReplay(madeOnThread);
        if (origin != null) {
            throw new IllegalStateException("This is a finished message: build the next one in the builder itself");
        } else if (draft.bytes != null && !draft.taken) {
            draft = new Draft();
            init(ByteBuffer.allocate(FIRST_BYTES), HeapByteBufferFactory.INSTANCE);
        }
        super.clear();
        draft.reset();
        open = false;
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
        draft.hasStaleOffset |= target < 0 || (target > 0 && !draft.hasGivenOut(target));
        // As the parent does, without an assertion that would hide what is wrong.
        putInt(offset() - target + Integer.BYTES);
    }

    /** The default of a generated table's first field is its own opcode. */
    @Override
    public void addShort(int field, short value, int absent) {
        super.addShort(field, value, absent);
        if (field == 0 && Opcodes.isForGames(absent)) {
            draft.hasForeignOpcode = value != absent;
            BuilderWatch.onOpcode(absent);
        }
    }

    @Override
    public void prep(int size, int additionalBytes) {
        if (origin != null || draft.bytes != null) {
            clear();
        }
        super.prep(size, additionalBytes);
        if (!open && additionalBytes > 0) {
            // It may be a struct for a union, whose end no call marks.
            draft.giveOut(offset() + additionalBytes);
        }
    }

    @Override
    public void slot(int field) {
        requireOpen();
        super.slot(field);
    }

    @Override
    public void startTable(int fields) {
        beginObject();
        super.startTable(fields);
        draft.hasForeignOpcode = false;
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
        requireOpen();
        open = false;
        return draft.giveOut(super.endTable());
    }

    @Override
    public int endVector() {
        requireOpen();
        open = false;
        return draft.giveOut(super.endVector());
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
    public int offset() {
        return origin == null ? super.offset() : dataBuffer().remaining();
    }

    @Override
    public ByteBuffer dataBuffer() {
        return draftToWrite(false).take();
    }

    @Override
    public byte[] sizedByteArray() {
        return sizedByteArray(dataBuffer().position(), offset());
    }

    /** Clients send what this returns, so it refuses a message that is damaged. */
    @Override
    public byte[] sizedByteArray(int start, int length) {
        byte[] copy = new byte[length];
        dataBuffer().duplicate().position(start).get(copy);
        if (draft.hasStaleOffset) {
            throw new IllegalArgumentException(Mistakes.STALE_OFFSET);
        }
        return copy;
    }

    @Override
    public InputStream sizedInputStream() {
        return new ByteArrayInputStream(sizedByteArray());
    }

    /** Matches on record that were played by lenient rules have sent whatever the builder had last. */
    Draft draftToWrite(boolean lenient) {
        if (origin == null || lenient) {
            return origin == null ? draft : origin.draft;
        } else if (draft.generation != generation) {
            throw new IllegalStateException(Mistakes.OVERWRITTEN);
        }
        return draft;
    }

    /** A hook that threw or returned early may have left a table open. If this is meant to nest in it, its end throws. */
    private void beginObject() {
        BuilderWatch.requireOwnedByReplay(madeOnThread);
        boolean followsUnfinished = open;
        if (followsUnfinished || origin != null || draft.bytes != null) {
            clear();
            draft.followsUnfinished = followsUnfinished;
        }
    }

    private void requireOpen() {
        if (!open) {
            throw new IllegalStateException("No table or vector is open. They cannot be nested, so create strings,"
                    + " vectors and inner tables before you start the table or vector that holds them");
        }
    }
}
