package dev.fairtick.internal.proxy;

import dev.fairtick.internal.util.Text;
import java.math.BigInteger;
import java.net.InetAddress;

/** The addresses whose first bits are those of a base. */
public record AddressRange(InetAddress base, int bits) {
    /** Takes CIDR notation or one address, and throws {@link IllegalArgumentException} for anything else. */
    public static AddressRange parse(String text) {
        String[] parts = text.strip().split("/", 2);
        InetAddress base = IpLiteral.parse(parts[0]);
        if (base != null && (parts.length == 1 || parts[1].matches("[0-9]{1,3}"))) {
            int all = 8 * base.getAddress().length;
            int bits = parts.length == 1 ? all : Integer.parseInt(parts[1]);
            if (bits <= all) {
                return new AddressRange(base, bits);
            }
        }
        throw new IllegalArgumentException(
                "A proxy is like 10.0.0.7, 10.0.0.0/24 or fd00::/8, with no name or port, not " + Text.quote(text));
    }

    boolean includes(InetAddress address) {
        byte[] wanted = base.getAddress();
        byte[] given = address.getAddress();
        BigInteger differing = new BigInteger(1, wanted).xor(new BigInteger(1, given));
        return given.length == wanted.length && differing.bitLength() <= 8 * wanted.length - bits;
    }
}
