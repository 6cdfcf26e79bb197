package dev.fairtick.internal.util;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names that a class's code refers to (JVM specification, section 4.4). */
final class ConstantPool {
    private static final int UTF8 = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int STRING = 8;
    private static final int METHOD = 10;
    private static final int INTERFACE_METHOD = 11;
    private static final int NAME_AND_TYPE = 12;

    /** By tag, the size of each entry that is only skipped. */
    private static final int[] SIZES = {0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    private final Map<Integer, String> texts = new HashMap<>();
    private final Map<Integer, Integer> classes = new HashMap<>();
    private final Map<Integer, int[]> signatures = new HashMap<>();
    private final List<int[]> methods = new ArrayList<>();
    private final List<Integer> strings = new ArrayList<>();

    private ConstantPool(DataInputStream in) throws IOException {
        in.skipNBytes(8);
        for (int index = 1, count = in.readUnsignedShort(); index < count; index++) {
            int tag = in.readUnsignedByte();
            switch (tag) {
                case UTF8 -> texts.put(index, in.readUTF());
                case STRING -> strings.add(in.readUnsignedShort());
                case CLASS -> classes.put(index, in.readUnsignedShort());
                case METHOD, INTERFACE_METHOD ->
                    methods.add(new int[] {in.readUnsignedShort(), in.readUnsignedShort()});
                case NAME_AND_TYPE -> signatures.put(index, new int[] {in.readUnsignedShort(), in.readUnsignedShort()});
                default -> in.skipNBytes(SIZES[tag]);
            }
            index += tag == LONG || tag == DOUBLE ? 1 : 0;
        }
    }

    /** Null if the class has no file, or one that is beyond this reader. */
    static @Nullable ConstantPool of(Class<?> type) {
        try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            return in == null ? null : new ConstantPool(new DataInputStream(new BufferedInputStream(in)));
        } catch (IOException | IndexOutOfBoundsException unreadable) {
            return null;
        }
    }

    boolean hasString(String text) {
        return strings.stream().anyMatch(string -> text.equals(texts.get(string)));
    }

    boolean calls(Class<?> owner, String name, String descriptor) {
        String ownerName = owner.getName().replace('.', '/');
        return methods.stream().anyMatch(method -> {
            int[] signature = signatures.get(method[1]);
            return signature != null
                    && ownerName.equals(texts.get(classes.getOrDefault(method[0], 0)))
                    && name.equals(texts.get(signature[0]))
                    && descriptor.equals(texts.get(signature[1]));
        });
    }
}
