package dev.fairtick.internal.roster;

import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.session.ControlCodec;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.SessionListener;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.wire.States;
import dev.fairtick.internal.wire.Verifier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the members of one server's matches, and has what they share. */
public final class Members {
    final Bounds bounds;
    final Stats stats;
    final ServerTrouble trouble;
    final ReadTimes reads;
    final RequestReader requests = new RequestReader();
    final Verifier verifier = new Verifier();

    private final EarlyLogins earlyLogins = new EarlyLogins();
    private final ControlCodec codec = new ControlCodec();
    private final States states;
    private final Supplier<byte[]> seeds;
    private @Nullable RandomStream nonces;

    public Members(
            Bounds bounds, Stats stats, ServerTrouble trouble, ReadTimes reads, States states, Supplier<byte[]> seeds) {
        this.states = states;
        this.bounds = bounds;
        this.stats = stats;
        this.trouble = trouble;
        this.reads = reads;
        this.seeds = seeds;
    }

    /** Where to note what befalls the logins for a seat that is not here yet. */
    public Excuses.Logins earlyLogins(String matchId, long userId) {
        return earlyLogins.of(matchId, userId);
    }

    /** For someone who is only told a result. */
    public PlayerSession newSession(Rules rules) {
        return new PlayerSession(codec, states, bounds, rules, null, null);
    }

    public PlayerSession newSession(Rules rules, SessionListener member) {
        boolean followed = !member.isSpectator() && rules.settings().tracksLatency();
        return new PlayerSession(codec, states, bounds, rules, member, followed ? this::nextNonce : null);
    }

    Excuses newExcuses(String matchId, long userId) {
        return new Excuses(trouble, earlyLogins.take(matchId, userId));
    }

    private long nextNonce() {
        if (nonces == null) {
            nonces = new RandomStream(Sha256.newDigest(), seeds.get(), RandomStream.PINGS);
        }
        return 1L + Integer.toUnsignedLong(nonces.nextWord());
    }
}
