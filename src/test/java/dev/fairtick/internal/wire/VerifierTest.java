package dev.fairtick.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.Everything;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.Part;
import dev.fairtick.fixture.army.Row;
import dev.fairtick.fixture.army.Rows;
import dev.fairtick.fixture.clashing.NewerNote;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Messages;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VerifierTest {
    private final MessageType<Everything> type = MessageType.of(Everything.class);
    private final MessageBuilder out = new MessageBuilder();

    @Test
    void aMessageWithEveryKindOfFieldPassesAtAnyOffset() {
        byte[] message = Messages.everything().sizedByteArray();
        assertThat(type.verify(new Verifier(), Frames.join(new byte[3], message, new byte[5]), 3, message.length))
                .isTrue();
    }

    @Test
    void aMessageCannotReachIntoItsNeighbour() {
        byte[] message = Messages.note(1, "abcdefgh").sizedByteArray();
        assertThat(MessageType.of(Note.class).verify(new Verifier(), message, 0, message.length - 4))
                .isFalse();
    }

    @Test
    void fieldsAndUnionMembersOfANewerSchemaPass() {
        out.end(NewerNote.createNewerNote(
                out, NewerNote.OPCODE, 1, out.createString("t"), out.createVectorOfTables(new int[] {
                    Messages.leaf(out, "x")
                })));
        assertThat(accepts(MessageType.of(Note.class), out.sizedByteArray())).isTrue();
        assertThat(accepts(type, withPart((byte) 9, Messages.leaf(out, "x")))).isTrue();
        assertThat(accepts(type, withPart((byte) 9, out.createString("a string"))))
                .isTrue();
        out.prep(Float.BYTES, Float.BYTES);
        out.putFloat(1.5f);
        assertThat(accepts(type, withPart((byte) 9, out.offset()))).isTrue();
        assertThat(accepts(type, withPart((byte) 9, -1_000))).isFalse();
    }

    @Test
    void aSharedStringPassesUnlessItUnfoldsWithoutMeasure() {
        assertThat(accepts(MessageType.of(dev.fairtick.fixture.v2.Parcel.class), sharing(400, 400)))
                .isTrue();
        assertThat(accepts(MessageType.of(dev.fairtick.fixture.v2.Parcel.class), sharing(2_000, 8_000)))
                .isFalse();
    }

    @Test
    void rowsOfWhichMostFieldsAreAbsentPass() {
        int[] rows = IntStream.rangeClosed(1, 50)
                .map(number -> {
                    Row.startRow(out);
                    Row.addF0(out, number);
                    return Row.endRow(out);
                })
                .toArray();
        out.end(Rows.createRows(out, Rows.OPCODE, out.createVectorOfTables(rows)));

        assertThat(accepts(MessageType.of(Rows.class), out.sizedByteArray())).isTrue();
    }

    private byte[] sharing(int times, int length) {
        int[] strings = new int[times];
        Arrays.fill(strings, out.createString("x".repeat(length)));
        int item = dev.fairtick.fixture.v2.Item.createItem(out, 0, 0, out.createVectorOfTables(strings));
        dev.fairtick.fixture.v2.Parcel.startParcel(out);
        dev.fairtick.fixture.v2.Parcel.addItem(out, item);
        return out.end(out.endTable()).sizedByteArray();
    }

    @Test
    void aMessageOfEveryKindIsDecodedByItsSchema() {
        assertThat(type.describe(Messages.everything().sizedByteArray()))
                .startsWith("Everything number=7 text=\"plain")
                .contains(
                        "point.x=3.0",
                        "points[0].y=2.0",
                        "texts[1]=\"b\"",
                        "leaves[1].name=\"y\"",
                        "part_type=Leaf part.name=\"only\"")
                .endsWith(" ...");
    }

    @Test
    void aMissingRequiredFieldOrUnionValueFails() {
        out.startTable(1);
        assertThat(accepts(type, withPart(Part.Leaf, out.endTable()))).isFalse();
        assertThat(accepts(type, withPart(Part.Leaf, 0))).isFalse();
        assertThat(accepts(type, withPart(Part.NONE, 0))).isTrue();
    }

    @Test
    void aVectorLongerThanItsMessageFails() {
        byte[] message = Messages.everything().sizedByteArray();
        Bytes.putInt(message, type.read(message).numbersAsByteBuffer().position() - 4, Integer.MAX_VALUE);
        assertThat(accepts(type, message)).isFalse();
    }

    @Test
    void depthIsBounded() {
        assertThat(accepts(type, tree(Verifier.MAX_DEPTH, 1))).isTrue();
        assertThat(accepts(type, tree(Verifier.MAX_DEPTH + 1, 1))).isFalse();
    }

    @Test
    void aSmallMessageThatUnfoldsIntoBillionsOfTablesFails() {
        assertThat(tree(20, 10)).hasSizeLessThan(2_000);
        assertThat(accepts(type, tree(20, 10))).isFalse();
    }

    @Test
    void withNoSchemaOnlyTheRootTablesOffsetsAreChecked() {
        byte[] message = Messages.note(1, "abc").sizedByteArray();
        message[message.length - 3] = (byte) 0xFF;
        assertThat(new Verifier().accepts(TableShape.UNKNOWN, message, 0, message.length))
                .isTrue();
        assertThat(new Verifier().accepts(TableShape.UNKNOWN, message, 0, 20)).isFalse();
    }

    @Test
    void utf8IsJudgedAsTheJdkJudgesIt() {
        int[] edges = {
            0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5,
            0xFF
        };
        Random random = new Random(1);
        for (int i = 0; i < 200_000; i++) {
            byte[] bytes = new byte[1 + random.nextInt(4)];
            for (int j = 0; j < bytes.length; j++) {
                bytes[j] = (byte) edges[random.nextInt(edges.length)];
            }
            boolean survives = Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes);
            assertThat(Utf8Check.isWellFormed(bytes, 0, bytes.length)).isEqualTo(survives);
        }
    }

    private byte[] tree(int depth, int width) {
        int branch = Messages.branch(out);
        for (int level = 1; level < depth; level++) {
            int[] children = new int[width];
            Arrays.fill(children, branch);
            branch = Messages.branch(out, children);
        }
        return withPart(Part.Branch, branch);
    }

    private byte[] withPart(byte kind, int part) {
        Everything.startEverything(out);
        Everything.addPartType(out, kind);
        Everything.addPart(out, part);
        // Past the builder's own refusal of a damaged message.
        ByteBuffer message = out.end(Everything.endEverything(out)).dataBuffer();
        return Arrays.copyOfRange(message.array(), message.position(), message.limit());
    }

    private static boolean accepts(MessageType<?> type, byte[] message) {
        return type.verify(new Verifier(), message, 0, message.length);
    }
}
