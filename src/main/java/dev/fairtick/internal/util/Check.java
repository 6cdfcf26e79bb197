package dev.fairtick.internal.util;

import java.nio.charset.StandardCharsets;
import java.time.Duration;

/** Argument checks whose messages name the setting and its range. */
public final class Check {
    public static final int MAX_NAME_CHARS = 128;

    private Check() {}

    public static int range(String name, int value, int least, int most) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(name + " must be from " + least + " to " + most + ", not " + value);
        }
        return value;
    }

    /** Returns a duration in whole milliseconds. */
    public static int millis(String name, Duration value, int leastMs, int mostMs) {
        if (value.compareTo(Duration.ofMillis(leastMs)) < 0 || value.compareTo(Duration.ofMillis(mostMs)) > 0) {
            throw new IllegalArgumentException(
                    name + " must be from " + leastMs + " to " + mostMs + " ms, not " + value);
        }
        return (int) value.toMillis();
    }

    public static String name(String name, String value) {
        range("The length of " + name, value.length(), 1, MAX_NAME_CHARS);
        return unicode(name, value);
    }

    /** FlatBuffers throws on half a surrogate pair, which must happen here and not later on the loop. */
    public static String unicode(String name, String value) {
        if (!StandardCharsets.UTF_8.newEncoder().canEncode(value)) {
            throw new IllegalArgumentException(
                    "There is half a surrogate pair in " + name + ": was the text cut short?");
        }
        return value;
    }

    /** For what only a fault of the library can make false. */
    public static void invariant(boolean isTrue, String what) {
        if (!isTrue) {
            throw new IllegalStateException("A broken invariant: " + what);
        }
    }
}
