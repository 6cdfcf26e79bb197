package dev.fairtick.internal.util;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** Who is behind an address, for limits: one IPv4 address, or a whole /64 of IPv6, in which its holder can take any. */
public record Subscriber(long bits, boolean isV6) {
    public static Subscriber at(InetAddress address) {
        ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
        return address instanceof Inet6Address
                ? new Subscriber(bytes.getLong(), true)
                : new Subscriber(bytes.getInt(), false);
    }
}
