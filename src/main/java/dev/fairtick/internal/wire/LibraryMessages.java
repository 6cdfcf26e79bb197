package dev.fairtick.internal.wire;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.Connect;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Request;
import org.jspecify.annotations.Nullable;

/** The library's own messages that clients send. */
public final class LibraryMessages {
    public static final MessageType<Connect> CONNECT = new MessageType<>(Connect.class);
    public static final MessageType<KeepAlive> KEEP_ALIVE = new MessageType<>(KeepAlive.class);

    public static final MessageType<Request> REQUEST = new MessageType<>(Request.class);
    private static final MessageType<ForfeitMatch> FORFEIT = new MessageType<>(ForfeitMatch.class);
    private static final MessageType<AppPaused> APP_PAUSED = new MessageType<>(AppPaused.class);
    private static final MessageType<AppResumed> APP_RESUMED = new MessageType<>(AppResumed.class);

    private LibraryMessages() {}

    /** A message that has nothing but its opcode. */
    public static byte[] bare(short opcode) {
        FlatBufferBuilder out = new FlatBufferBuilder(32);
        out.startTable(1);
        out.addShort(0, opcode, 0);
        out.finish(out.endTable());
        return out.sizedByteArray();
    }

    /** Null for an opcode that a client has no business sending after Connect. */
    public static @Nullable MessageType<?> fromSeatedClient(int opcode) {
        return switch (opcode) {
            case KeepAlive.OPCODE -> KEEP_ALIVE;
            case Request.OPCODE -> REQUEST;
            case ForfeitMatch.OPCODE -> FORFEIT;
            case AppPaused.OPCODE -> APP_PAUSED;
            case AppResumed.OPCODE -> APP_RESUMED;
            default -> null;
        };
    }
}
