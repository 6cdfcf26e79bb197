package dev.fairtick.internal.tls;

import java.io.IOException;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.interfaces.ECKey;
import java.security.interfaces.EdECKey;
import java.security.interfaces.RSAKey;
import java.security.spec.ECGenParameterSpec;
import java.util.Set;

/** Refuses a key that Java can read, but with which every handshake would fail. */
final class UsableKeys {
    static final String ADVICE = "Use RSA of 2,048 bits or more, EC on P-256, P-384 or P-521, or Ed25519";

    private static final Set<String> NIST_CURVES = Set.of("1.2.840.10045.3.1.7", "1.3.132.0.34", "1.3.132.0.35");
    private static final int FEWEST_RSA_BITS = 1024;

    private UsableKeys() {}

    static void check(PrivateKey key, String source) throws IOException {
        String fault = faultOf(key);
        if (!fault.isEmpty()) {
            throw new IOException(
                    "The private key in " + source + " is " + fault + ", which Java's TLS cannot serve. " + ADVICE);
        }
    }

    private static String faultOf(PrivateKey key) {
        if (key instanceof RSAKey rsa) {
            int bits = rsa.getModulus().bitLength();
            return bits < FEWEST_RSA_BITS ? "RSA of only " + bits + " bits" : "";
        } else if (key instanceof EdECKey edwards) {
            String curve = edwards.getParams().getName();
            return curve.equalsIgnoreCase("Ed25519") ? "" : curve;
        } else if (key instanceof ECKey elliptic) {
            return curveFault(elliptic);
        }
        return key.getAlgorithm().equals("DSA") ? "DSA" : "";
    }

    private static String curveFault(ECKey key) {
        try {
            AlgorithmParameters curve = AlgorithmParameters.getInstance("EC");
            curve.init(key.getParams());
            String name = curve.getParameterSpec(ECGenParameterSpec.class).getName();
            // The JDK names a curve by its identifier, and other providers by its name.
            return NIST_CURVES.contains(name) || name.matches("secp(256|384|521)r1|prime256v1|P-(256|384|521)")
                    ? ""
                    : "on the curve " + curve;
        } catch (GeneralSecurityException unnamed) {
            return "on a curve with no name";
        }
    }
}
