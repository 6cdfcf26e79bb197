package dev.fairtick.fuzz;

import com.google.flatbuffers.Table;
import dev.fairtick.fixture.Branch;
import dev.fairtick.fixture.Everything;
import dev.fairtick.fixture.Leaf;
import dev.fairtick.fixture.Part;
import dev.fairtick.fixture.Point;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import dev.fairtick.support.Messages;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Whatever the verifier accepts, generated code can read to the last field. */
public final class VerifierFuzz {
    private static final MessageType<Everything> TYPE = MessageType.of(Everything.class);
    private static final Verifier VERIFIER = new Verifier();

    private VerifierFuzz() {}

    static List<byte[]> samples() {
        return List.of(Messages.everything().sizedByteArray());
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    static boolean passes(byte[] input) {
        int opcode = Opcodes.read(input, 0, input.length);
        if (!TYPE.verify(VERIFIER, input, 0, input.length)) {
            return false;
        }
        Everything message = TYPE.read(input);
        if (opcode != Opcodes.MALFORMED && opcode != 0 && opcode != message.opcode()) {
            throw new AssertionError("The router and the accessor read different opcodes");
        }
        message.number();
        message.text();
        message.numbersAsByteBuffer();
        Optional.ofNullable(message.point()).ifPresent(Point::y);
        IntStream.range(0, message.pointsLength())
                .forEach(i -> message.points(i).y());
        IntStream.range(0, message.numbersLength()).forEach(message::numbers);
        IntStream.range(0, message.textsLength()).forEach(message::texts);
        IntStream.range(0, message.leavesLength()).forEach(i -> read(message.leaves(i)));
        Optional.ofNullable(message.leaf()).ifPresent(VerifierFuzz::read);
        Optional.ofNullable(message.nestedAsLeaf()).ifPresent(VerifierFuzz::read);
        Optional.ofNullable(message.tree()).ifPresent(VerifierFuzz::read);
        readPart(message.partType(), message::part);
        IntStream.range(0, message.partsTypeLength())
                .forEach(i -> readPart(message.partsType(i), view -> message.parts(view, i)));
        return true;
    }

    private static void readPart(byte kind, UnaryOperator<Table> accessor) {
        if (kind == Part.Leaf) {
            read((Leaf) accessor.apply(new Leaf()));
        } else if (kind == Part.Branch) {
            read((Branch) accessor.apply(new Branch()));
        }
    }

    private static void read(Leaf leaf) {
        Objects.requireNonNull(leaf.name());
    }

    private static void read(Branch branch) {
        IntStream.range(0, branch.childrenLength()).forEach(i -> read(branch.children(i)));
    }
}
