package dev.fairtick.internal.spi;

import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.wire.MessageBuffer;
import dev.fairtick.internal.wire.Verifier;
import java.security.MessageDigest;

/** What the referees of one thread share, so that a tick allocates nothing. */
public final class MatchBuffers {
    public final Verifier verifier = new Verifier();
    public final MessageBuffer input = new MessageBuffer();
    final MessageBuffer forwarded = new MessageBuffer();
    final MessageDigest digest = Sha256.newDigest();
}
