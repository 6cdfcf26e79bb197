package dev.fairtick.internal.proxy;

import java.net.InetAddress;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Whose word a server takes for a client's address: in a PROXY header, and in X-Forwarded-For. */
public record Proxies(List<AddressRange> proxyProtocol, List<AddressRange> forwardedFor) {
    /** Some proxies add the client's port. */
    private static final Pattern WITH_PORT = Pattern.compile("^\\[(.*)](?::[0-9]+)?$|^([0-9.]+):[0-9]+$");
    /** Bounds the work for one header. */
    private static final int MOST_HOPS = 16;

    public boolean sendsHeader(InetAddress address) {
        return includes(proxyProtocol, address);
    }

    public boolean forwards(InetAddress address) {
        return includes(forwardedFor, address);
    }

    /**
     * Each proxy appends the address that it saw, so whatever is left of the first stranger may be forged. Null if
     * the proxies name nobody.
     */
    public @Nullable InetAddress clientOf(String header) {
        InetAddress client = null;
        int end = header.length();
        for (int hop = 0; hop < MOST_HOPS && end > 0 && (client == null || forwards(client)); hop++) {
            int comma = header.lastIndexOf(',', end - 1);
            client = IpLiteral.parse(
                    WITH_PORT.matcher(header.substring(comma + 1, end).strip()).replaceFirst("$1$2"));
            if (client == null) {
                return null;
            }
            end = comma;
        }
        return client;
    }

    private static boolean includes(List<AddressRange> ranges, InetAddress address) {
        return ranges.stream().anyMatch(range -> range.includes(address));
    }
}
