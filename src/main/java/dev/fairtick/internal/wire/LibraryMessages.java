package dev.fairtick.internal.wire;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.Connect;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Request;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The library's own messages that clients send. */
public final class LibraryMessages {
    public static final MessageType<Connect> CONNECT = MessageType.of(Connect.class);
    public static final MessageType<KeepAlive> KEEP_ALIVE = MessageType.of(KeepAlive.class);

    public static final MessageType<Request> REQUEST = MessageType.of(Request.class);
    /** What a client may send after Connect, beside KeepAlive and its game's own messages. */
    public enum FromPlayer {
        REQUEST(LibraryMessages.REQUEST),
        FORFEIT(MessageType.of(ForfeitMatch.class)),
        APP_PAUSED(MessageType.of(AppPaused.class)),
        APP_RESUMED(MessageType.of(AppResumed.class));

        private static final FromPlayer[] ALL = values();

        @SuppressWarnings("ImmutableEnumChecker") // It only reads its schema.
        public final MessageType<?> type;

        FromPlayer(MessageType<?> type) {
            this.type = type;
        }

        /** Null for an opcode that is none of these. */
        public static @Nullable FromPlayer of(int opcode) {
            for (FromPlayer message : ALL) {
                if (message.type.opcode() == opcode) {
                    return message;
                }
            }
            return null;
        }
    }

    private LibraryMessages() {}

    /** A message that has nothing but its opcode. */
    public static byte[] bare(short opcode) {
        FlatBufferBuilder out = new FlatBufferBuilder(32);
        out.startTable(1);
        out.addShort(0, opcode, 0);
        out.finish(out.endTable());
        return out.sizedByteArray();
    }

    /** All that is left of a buffer, which is null for a vector that is absent. */
    public static byte[] copyOf(@Nullable ByteBuffer vector) {
        byte[] copy = new byte[vector == null ? 0 : vector.remaining()];
        if (vector != null) {
            vector.duplicate().get(copy);
        }
        return copy;
    }
}
