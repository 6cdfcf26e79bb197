package dev.fairtick.internal.wire;

import dev.fairtick.internal.wire.TableShape.EnumAt;
import dev.fairtick.internal.wire.TableShape.Value;
import java.util.List;

/** Fails on the first enum value that the schema does not list. */
final class EnumCheck extends Walk {
    @Override
    boolean visitInline(Value value, byte[] bytes, int at, int count) {
        List<EnumAt> enums = value.enums();
        if (!spend((long) count * enums.size())) {
            return false;
        }
        for (int e = 0; e < enums.size(); e++) {
            EnumAt field = enums.get(e);
            for (int i = 0; i < count; i++) {
                if (!field.values().allows(bytes, at + i * value.size() + field.offset())) {
                    return false;
                }
            }
        }
        return true;
    }
}
