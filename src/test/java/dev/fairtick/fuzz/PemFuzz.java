package dev.fairtick.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.tls.KeyTrust;
import dev.fairtick.internal.tls.Pair;
import dev.fairtick.internal.tls.Pem;
import java.io.IOException;
import java.util.List;

/** A PEM file gives a working identity or an IOException. */
public final class PemFuzz {
    private PemFuzz() {}

    static List<byte[]> samples() {
        return List.of(
                (Pair.EC.certificatePem() + Pair.EC.traditionalPem()).getBytes(UTF_8),
                (Pair.RSA.pkcs8Pem() + Pair.AUTHORITY.certificatePem() + Pair.RSA.certificatePem()).getBytes(UTF_8));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    static boolean passes(byte[] input) {
        try {
            return !KeyTrust.publicKeyString(Pem.read(input, "certificate", input, "key")
                            .certificate()
                            .getPublicKey())
                    .isEmpty();
        } catch (IOException refused) {
            return false;
        }
    }
}
