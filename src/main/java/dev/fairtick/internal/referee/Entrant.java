package dev.fairtick.internal.referee;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.RecordedSeat;
import dev.fairtick.internal.format.RecordingHeader;
import dev.fairtick.internal.wire.Parameters;
import dev.fairtick.internal.wire.TableShape;
import dev.fairtick.internal.wire.Verifier;
import java.nio.ByteBuffer;
import java.util.Map;

/** One seat's holder, as their ticket has them. */
public record Entrant(long userId, int team, Map<String, String> parameters) {
    private static final TableShape SHAPE = TableShape.require(RecordedSeat.class, RecordingHeader.class);

    public static Entrant read(RecordedSeat seat) {
        return new Entrant(seat.userId(), seat.team(), Parameters.read(seat.parametersLength(), seat::parameters));
    }

    /** Throws {@link IllegalArgumentException} for bytes that make no sense. */
    public static Entrant decode(byte[] data, int from, int length) {
        if (!new Verifier().accepts(SHAPE, data, from, length)) {
            throw new IllegalArgumentException("a seat fails verification");
        }
        return read(RecordedSeat.getRootAsRecordedSeat(
                ByteBuffer.wrap(data, from, length).slice()));
    }

    /** Returns the table's offset. */
    public int write(FlatBufferBuilder out) {
        return RecordedSeat.createRecordedSeat(out, userId, team, Parameters.write(out, parameters));
    }

    public byte[] encode() {
        FlatBufferBuilder out = new FlatBufferBuilder(64);
        out.finish(write(out));
        return out.sizedByteArray();
    }

    public Entrant withoutParameters() {
        return new Entrant(userId, team, Map.of());
    }
}
