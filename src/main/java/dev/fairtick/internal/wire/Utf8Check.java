package dev.fairtick.internal.wire;

/** Well-formed UTF-8 as in RFC 3629, checked without allocating. String accessors throw on anything else. */
public final class Utf8Check {
    private Utf8Check() {}

    public static boolean isWellFormed(byte[] bytes, int from, int length) {
        int end = from + length;
        int at = from;
        while (at < end) {
            int lead = bytes[at++] & 0xFF;
            if (lead < 0x80) {
                continue;
            }
            int more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
            if (lead < 0xC2 || lead > 0xF4 || more > end - at) {
                return false;
            }
            int codePoint = lead & (0x3F >> more);
            for (int i = 0; i < more; i++) {
                int next = bytes[at++];
                if ((next & 0xC0) != 0x80) {
                    return false;
                }
                codePoint = codePoint << 6 | (next & 0x3F);
            }
            boolean overlong = codePoint < (more == 3 ? 0x10000 : more == 2 ? 0x800 : 0x80);
            if (overlong || codePoint > Character.MAX_CODE_POINT || (codePoint >= 0xD800 && codePoint <= 0xDFFF)) {
                return false;
            }
        }
        return true;
    }
}
