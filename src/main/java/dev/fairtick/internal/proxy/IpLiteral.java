package dev.fairtick.internal.proxy;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads IP addresses, and never asks a name server, which would block. */
final class IpLiteral {
    /** With no leading zeros, which some programs read as octal. */
    private static final String OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";

    private static final Pattern V4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");
    private static final Pattern V6 = Pattern.compile("[0-9A-Fa-f]{0,4}:[0-9A-Fa-f:.]{1,44}");

    private IpLiteral() {}

    /** Null if the text is no address. */
    static @Nullable InetAddress parse(String text) {
        try {
            if (V4.matcher(text).matches()) {
                return InetAddress.getByName(text);
            }
            // The JDK looks up nothing that is in brackets.
            return V6.matcher(text).matches() ? InetAddress.getByName("[" + text + "]") : null;
        } catch (UnknownHostException malformed) {
            return null;
        }
    }
}
