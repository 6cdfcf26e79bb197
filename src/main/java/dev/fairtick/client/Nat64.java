package dev.fairtick.client;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** On a network that has only IPv6, an IPv4 number is reached at an address that embeds it: see RFC 7050 and RFC 6052. */
final class Nat64 {
    private static final byte[] WELL_KNOWN = {(byte) 192, 0, 0, (byte) 170};
    private static final int[] PREFIX_BYTES = {12, 8, 7, 6, 5, 4};
    /** This byte of an address is passed over. */
    private static final int RESERVED = 8;

    private Nat64() {}

    /** The addresses of a number, with those first that this network's gateway has for it. It may block. */
    static List<InetAddress> reach(InetAddress number, Addresses.Lookup lookup) {
        List<InetAddress> all = new ArrayList<>();
        try {
            if (number instanceof Inet4Address && !number.isLoopbackAddress()) {
                for (InetAddress example : lookup.run("ipv4only.arpa")) {
                    byte[] bytes = example.getAddress();
                    for (int i = 0; i < PREFIX_BYTES.length && bytes.length > WELL_KNOWN.length && all.isEmpty(); i++) {
                        if (Arrays.equals(bytes, embed(bytes, PREFIX_BYTES[i], WELL_KNOWN))) {
                            all.add(InetAddress.getByAddress(embed(bytes, PREFIX_BYTES[i], number.getAddress())));
                        }
                    }
                }
            }
        } catch (UnknownHostException noGateway) {
            // The number itself must do.
        }
        all.add(number);
        return all;
    }

    private static byte[] embed(byte[] example, int at, byte[] number) {
        byte[] bytes = Arrays.copyOf(Arrays.copyOf(example, at), example.length);
        for (int i = 0; i < number.length; i++) {
            bytes[at + i + (at <= RESERVED && at + i >= RESERVED ? 1 : 0)] = number[i];
        }
        return bytes;
    }
}
