package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.wire.MessageBuffer;
import dev.fairtick.internal.wire.Verifier;
import java.security.MessageDigest;

/** Scratch objects that all matches of one thread share. */
public final class Toolbox {
    public final Verifier verifier = new Verifier();
    final MessageBuffer message = new MessageBuffer();
    final MessageBuilder out = new MessageBuilder();
    final MessageDigest digest = Sha256.newDigest();
    final KeepAlive keepAlive = new KeepAlive();
}
