package dev.fairtick.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.tls.Identity;
import dev.fairtick.internal.tls.Pair;
import dev.fairtick.internal.tls.Pem;
import java.io.IOException;
import java.util.List;

/** A PEM file gives a working identity or an IOException. Input that starts as DER does is tried as a key too. */
public final class PemFuzz {
    private PemFuzz() {}

    static List<byte[]> samples() {
        return List.of(
                (Pair.EC.certificatePem() + Pair.EC.traditionalPem()).getBytes(UTF_8),
                (Pair.RSA.pkcs8Pem() + Pair.AUTHORITY.certificatePem() + Pair.RSA.certificatePem()).getBytes(UTF_8),
                Pair.RSA.keys().getPrivate().getEncoded(),
                Pair.RSA.certificate());
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    static boolean passes(byte[] input) {
        if (input.length > 0 && input[0] == 0x30) {
            return opens(Pair.RSA.certificate(), input)
                    || opens(input, Pair.RSA.keys().getPrivate().getEncoded());
        }
        return opens(input, input);
    }

    private static boolean opens(byte[] certificate, byte[] key) {
        try {
            return !Identity.publicKeyString(Pem.read(certificate, "certificate", key, "key")
                            .certificate()
                            .getPublicKey())
                    .isEmpty();
        } catch (IOException refused) {
            return false;
        }
    }
}
