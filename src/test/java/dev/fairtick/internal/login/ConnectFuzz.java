package dev.fairtick.internal.login;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.wire.Verifier;
import dev.fairtick.support.Messages;
import java.net.InetAddress;
import java.util.List;

/** A client's first message is read to its last field, or refused. */
public final class ConnectFuzz {
    private static final Verifier VERIFIER = new Verifier();

    private ConnectFuzz() {}

    public static List<byte[]> samples() {
        return List.of(Messages.connect("match", 1, "token").sizedByteArray());
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    public static boolean passes(byte[] input) {
        try {
            ConnectRequest claim =
                    ConnectRequest.parse(VERIFIER, input, 0, input.length, InetAddress.getLoopbackAddress(), 0);
            claim.resume();
            claim.stamp();
            claim.hasPass();
            claim.getClientVersion();
            assertThat(claim.toString()).doesNotContain("\n", "\r");
            return true;
        } catch (RejectedException refused) {
            return false;
        }
    }
}
