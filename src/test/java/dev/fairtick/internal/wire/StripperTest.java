package dev.fairtick.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.flatbuffers.Table;
import dev.fairtick.fixture.v2.Crate;
import dev.fairtick.fixture.v2.Item;
import dev.fairtick.fixture.v2.Label;
import dev.fairtick.fixture.v2.Load;
import dev.fairtick.fixture.v2.Parcel;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.support.Allocation;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Mutator;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class StripperTest {
    private final MessageType<?> older = MessageType.of(dev.fairtick.fixture.v0.Parcel.class);
    private final MessageType<?> server = MessageType.of(dev.fairtick.fixture.v1.Parcel.class);
    private final MessageType<Parcel> newer = MessageType.of(Parcel.class);
    private final Verifier verifier = new Verifier();
    private final MessageBuilder out = new MessageBuilder();

    @Test
    void unknownAndDeprecatedFieldsGoAtEveryDepthAndTheRestStays() {
        byte[] message = parcel();
        byte[] framed = Frames.join(new byte[3], message, new byte[5]);
        assertThat(server.stripUnknown(verifier, framed, 3, message.length, false))
                .isTrue();
        byte[] stripped = Arrays.copyOfRange(framed, 3, 3 + message.length);
        Parcel parcel = newer.read(stripped);
        assertThat(known(stripped)).isEqualTo(known(message));
        assertThat(parcel.extra()).isNull();
        assertThat(List.of(parcel.goneType(), parcel.moreType())).containsOnly(Load.NONE);
        assertThat(parcel.gone(new Item())).isNull();
        assertThat(parcel.label().extra()).isNull();
        assertThat(List.of(
                        parcel.item(),
                        parcel.items(1),
                        (Item) parcel.load(new Item()),
                        (Item) parcel.loads(new Item(), 0),
                        parcel.nestedAsItem()))
                .allMatch(item -> item.name().equals("name") && item.old() == null && item.extraLength() == 0);
    }

    @Test
    void aUnionMemberThatTheSchemaLacksIsNotSafe() {
        int crate = Crate.createCrate(out, out.createString("crate"));
        Parcel.startParcel(out);
        Parcel.addLoadType(out, Load.Crate);
        Parcel.addLoad(out, crate);
        assertThat(strips(finish())).isFalse();
        Parcel.startParcel(out);
        Parcel.addLoadType(out, Load.Crate);
        assertThat(strips(finish())).isFalse();
    }

    @Test
    void anEntryThatAnotherTableNeedsIsNotZeroed() {
        int text = out.createString("text");
        // Both have two offsets, so the builder gives them one vtable.
        int item = Item.createItem(out, text, text, 0);
        int label = Label.createLabel(out, text, text, 0);
        Parcel.startParcel(out);
        Parcel.addItem(out, item);
        Parcel.addLabel(out, label);
        byte[] message = finish();
        assertThat(strips(message)).isFalse();
        assertThat(newer.read(message).label().second()).isEqualTo("text");
    }

    @Test
    void aVtableThatReachesIntoDataIsNotSafe() {
        int item = Item.createItem(out, out.createString("name"), 0, 0);
        Parcel.startParcel(out);
        Parcel.addItem(out, item);
        byte[] message = finish();
        int field = Bytes.getInt(message, 0) + Bytes.getShort(message, vtableOf(message, Bytes.getInt(message, 0)) + 6);
        message[vtableOf(message, field + Bytes.getInt(message, field))] += 4;
        assertThat(strips(message)).isFalse();
    }

    @Test
    void manyTablesWithOneLongVtableAreRefusedAsTooMuchWork() {
        int count = 1_000;
        ByteBuffer forged = ByteBuffer.allocate(40_000).order(ByteOrder.LITTLE_ENDIAN);
        // The root's vtable at 4 has only "items", the root is at 20, and its vector at 28.
        forged.putInt(0, 20).putShort(4, (short) 14).putShort(16, (short) 4);
        forged.putInt(20, 16).putInt(24, 4).putInt(28, count);
        int item = 32 + 4 * count;
        for (int at = 32; at < item; at += 4) {
            forged.putInt(at, item - at);
        }
        forged.putInt(item, -4).putShort(item + 4, (short) 30);
        assertThat(strips(forged.array())).isTrue();
        forged.putShort(item + 4, (short) 30_000);
        assertThat(strips(forged.array())).isFalse();
    }

    @Test
    void aTypeWithNoSchemaIsLeftAlone() throws Exception {
        URL classes = Parcel.class.getProtectionDomain().getCodeSource().getLocation();
        try (URLClassLoader withoutSchemas =
                new URLClassLoader(new URL[] {classes}, getClass().getClassLoader()) {
                    {
                        findClass(Parcel.class.getName());
                    }

                    @Override
                    public URL getResource(String name) {
                        return null;
                    }
                }) {
            MessageType<?> bare = MessageType.of(
                    withoutSchemas.loadClass(Parcel.class.getName()).asSubclass(Table.class));
            byte[] message = parcel();
            byte[] copy = message.clone();
            assertThat(bare.hasSchema()).isFalse();
            assertThat(bare.hasOnlyKnownEnumValues(verifier, copy, 0, copy.length))
                    .isTrue();
            assertThat(bare.stripUnknown(verifier, copy, 0, copy.length, false)).isTrue();
            assertThat(copy).isEqualTo(message);
        }
    }

    @Test
    void nothingIsAllocated() {
        byte[] message = parcel();
        byte[] copy = message.clone();
        assertThat(Allocation.of(() -> {
                    System.arraycopy(message, 0, copy, 0, copy.length);
                    server.stripUnknown(verifier, copy, 0, copy.length, false);
                }))
                .isZero();
    }

    @Test
    void whateverIsSafeVerifiesUnderOlderAndNewerSchemasAndMeansTheSame() {
        byte[] sample = parcel();
        Mutator mutator = new Mutator(6);
        int saved = 0;
        int refused = 0;
        for (int round = 0; round < 200_000; round++) {
            byte[] input = mutator.mutate(sample);
            if (!verifies(server, input)) {
                continue;
            }
            byte[] copy = input.clone();
            if (!strips(copy)) {
                refused++;
            } else if (verifies(newer, copy)
                    && verifies(older, copy)
                    && known(copy).equals(known(input))) {
                saved += verifies(newer, input) ? 0 : 1;
            } else {
                throw new AssertionError(
                        "Round " + round + " fails on " + HexFormat.of().formatHex(input));
            }
        }
        assertThat(saved).as("messages that would have ended a newer client").isGreaterThan(1_000);
        assertThat(refused).isGreaterThan(100);
    }

    /** What the server's schema can see. */
    private List<Object> known(byte[] message) {
        Parcel parcel = newer.read(message);
        List<Object> seen = new ArrayList<>(List.of(parcel.opcode(), parcel.loadType(), parcel.loadsLength()));
        seen.add(parcel.item() == null ? null : parcel.item().name());
        seen.add(
                parcel.label() == null
                        ? null
                        : parcel.label().first() + parcel.label().second());
        for (int i = 0; i < parcel.itemsLength(); i++) {
            seen.add(parcel.items(i).name());
        }
        return seen;
    }

    private byte[] parcel() {
        MessageBuilder inner = new MessageBuilder();
        int nested = out.createByteVector(inner.end(item(inner)).sizedByteArray());
        int items = out.createVectorOfTables(new int[] {item(out), item(out)});
        int tags = out.createByteVector(new byte[] {Load.Item});
        int loads = out.createVectorOfTables(new int[] {item(out)});
        // With no second string, so that it does not share a vtable with the items.
        int label = Label.createLabel(out, out.createString("first"), 0, item(out));
        return out.end(Parcel.createParcel(
                        out,
                        Parcel.OPCODE,
                        item(out),
                        Load.Item,
                        item(out),
                        items,
                        Load.Item,
                        item(out),
                        tags,
                        loads,
                        nested,
                        label,
                        out.createString("extra"),
                        Load.Item,
                        item(out)))
                .sizedByteArray();
    }

    private static int item(MessageBuilder out) {
        return Item.createItem(
                out, out.createString("name"), out.createString("old"), out.createVectorOfTables(new int[] {
                    out.createString("extra")
                }));
    }

    private static int vtableOf(byte[] message, int table) {
        return table - Bytes.getInt(message, table);
    }

    private byte[] finish() {
        return out.end(Parcel.endParcel(out)).sizedByteArray();
    }

    private boolean verifies(MessageType<?> type, byte[] message) {
        return type.verify(verifier, message, 0, message.length);
    }

    private boolean strips(byte[] message) {
        assertThat(verifies(server, message)).isTrue();
        return server.stripUnknown(verifier, message, 0, message.length, false);
    }
}
