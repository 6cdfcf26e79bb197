package dev.fairtick.internal.codegen;

import java.math.BigInteger;
import java.util.regex.Pattern;

/** Repairs the enums whose Java flatc writes so that it does not compile. */
final class JavaEnums {
    private static final Pattern LONG_CONSTANT = Pattern.compile("(public static final long \\w+ = )(-?\\d+)L?;");

    private JavaEnums() {}

    static String repair(String code) {
        String repaired = LONG_CONSTANT.matcher(code).replaceAll(constant -> {
            BigInteger value = new BigInteger(constant.group(2));
            // Java has no unsigned long, and an accessor returns the same bits as a signed one.
            return value.bitLength() < Integer.SIZE ? "$0" : "$1" + value.longValue() + "L;";
        });
        // The tags of a union's members beyond the 127th.
        return repaired.replaceAll("(public static final byte \\w+ = )(12[89]|1[3-9]\\d|2\\d\\d);", "$1(byte) $2;");
    }
}
