package dev.fairtick.internal.util;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An address as people write it: a name, an IPv4 address or an IPv6 address in brackets, then a colon and the port. */
public record HostAndPort(String host, int port) {
    private static final Pattern FORM =
            Pattern.compile("(?:([\\w.-]{1,253})|\\[([\\p{XDigit}:.]{2,45})]):([1-9]\\d{0,4})");

    /** Null if the text is no such address. */
    public static @Nullable HostAndPort parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65_535) {
            return null;
        }
        return new HostAndPort(parts.group(parts.group(1) != null ? 1 : 2), Integer.parseInt(parts.group(3)));
    }

    public boolean isNumeric() {
        return host.contains(":") || host.matches("[\\d.]+");
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
