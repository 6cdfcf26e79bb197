package dev.fairtick.internal.wire;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.Parameter;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** Game parameters as tickets and recordings store them. */
public final class Parameters {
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
}
