package dev.fairtick.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.Parameter;
import dev.fairtick.internal.util.Check;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** Game parameters as tickets and recordings store them. */
public final class Parameters {
    private static final int MOST_BYTES = 4_000;
    private static final int BYTES_FOR_EACH = 32;

    private Parameters() {}

    /** Returns the offset of the vector. */
    public static int write(FlatBufferBuilder out, Map<String, String> parameters) {
        return out.createVectorOfTables(parameters.entrySet().stream()
                .mapToInt(entry -> Parameter.createParameter(
                        out, out.createString(entry.getKey()), out.createString(entry.getValue())))
                .toArray());
    }

    public static Map<String, String> read(int count, IntFunction<Parameter> vector) {
        Map<String, String> parameters = new TreeMap<>();
        for (int i = 0; i < count; i++) {
            parameters.put(vector.apply(i).name(), vector.apply(i).value());
        }
        return Collections.unmodifiableMap(parameters);
    }

    /** A copy with one more. Throws {@link IllegalArgumentException} if they would not fit a client's token. */
    public static Map<String, String> with(Map<String, String> parameters, String name, String value) {
        Map<String, String> all = new TreeMap<>(parameters);
        all.put(Check.unicode("a parameter's name", name), Check.unicode("a parameter's value", value));
        int bytes = all.entrySet().stream()
                .mapToInt(entry -> BYTES_FOR_EACH + (entry.getKey() + entry.getValue()).getBytes(UTF_8).length)
                .sum();
        Check.range("The size of the parameters in bytes, with " + BYTES_FOR_EACH + " for each,", bytes, 0, MOST_BYTES);
        return Collections.unmodifiableMap(all);
    }
}
