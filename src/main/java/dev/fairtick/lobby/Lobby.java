package dev.fairtick.lobby;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.spi.LobbyRules;
import dev.fairtick.internal.spi.QueueRules;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.util.Text;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A server's queues and rooms: see {@code SyncConfig.Builder.lobby}. Every server of a fleet gets the same. Immutable. */
public final class Lobby extends WithLobbyRules {
    private static final int MOST_QUEUES = 64;
    private static final int SHORTEST_GUEST_SECRET = 16;

    /** Says whose a token is. */
    @FunctionalInterface
    public interface Identifier {
        /**
         * Runs on a worker thread, and may block. It is asked at each connect, and after each match for the new rating. To
         * refuse, throw a {@link RejectedException}. After any other failure the client tries again.
         */
        LobbyPlayer identify(String token) throws Exception;
    }

    /** Takes the stakes. */
    @FunctionalInterface
    public interface MatchHook {
        /**
         * Runs on a worker thread, once for each match, and may block. However it ends, the match gets one result.
         *
         * @throws PlayerRefusedException to refuse a player. After any other failure all go back to their queue.
         */
        void onMatchMade(NewMatch match) throws Exception;
    }

    private Lobby(Builder builder) {
        super(new LobbyRules<>(builder.identifier, List.copyOf(builder.queues), builder.hasRooms, builder.hook));
    }

    /** Begins a lobby whose players are the host's own users. */
    public static Builder builder(Identifier identifier) {
        return new Builder(Objects.requireNonNull(identifier, "identifier"));
    }

    /**
     * Begins a lobby for anyone, as in development. A guest's token is a secret of 16 characters or more, a colon, and a
     * name. Nobody can take another's place, but one person can be many guests, so there can be no stakes.
     */
    public static Builder forGuests() {
        return new Builder(new Guests());
    }

    private static final class Guests implements Identifier {
        @Override
        public LobbyPlayer identify(String token) {
            int colon = token.indexOf(':');
            if (colon < SHORTEST_GUEST_SECRET) {
                throw new RejectedException(
                        RejectReason.BAD_TICKET,
                        "A guest's token is a secret of 16 characters or more, a colon, and a name");
            }
            byte[] hash = Sha256.newDigest().digest(token.substring(0, colon).getBytes(UTF_8));
            return LobbyPlayer.of(ByteBuffer.wrap(hash).getLong() >>> 1 | 1, token.substring(colon + 1));
        }
    }

    /** Collects a lobby. For one thread. */
    public static final class Builder {
        private final Identifier identifier;
        private final List<QueueRules<Pairing>> queues = new ArrayList<>();
        private boolean hasRooms;
        private @Nullable MatchHook hook;

        private Builder(Identifier identifier) {
            this.identifier = identifier;
        }

        /** Adds a queue, up to 64. */
        public Builder queue(MatchQueue queue) {
            String name = QueueRules.of(queue).name();
            if (queues.stream().anyMatch(known -> known.name().equals(name))) {
                throw new IllegalArgumentException("Two queues are named " + Text.quote(name));
            }
            Check.range("The number of queues", queues.size() + 1, 1, MOST_QUEUES);
            queues.add(QueueRules.of(queue));
            return this;
        }

        /** Lets players create rooms, to play any of the server's game types among themselves or to queue as a party. */
        public Builder rooms() {
            hasRooms = true;
            return this;
        }

        /** Runs before players hear of a match. Default: every match is played. */
        public Builder onMatchMade(MatchHook hook) {
            this.hook = Objects.requireNonNull(hook, "hook");
            return this;
        }

        /**
         * Creates the lobby.
         *
         * @throws IllegalStateException if it has nothing to offer, or a stake that cannot be taken
         */
        public Lobby build() {
            boolean hasStakes = queues.stream().anyMatch(queue -> queue.stake() > 0);
            if (queues.isEmpty() && !hasRooms) {
                throw new IllegalStateException("A lobby needs a queue(...), or rooms()");
            } else if (hasStakes && (hook == null || identifier instanceof Guests)) {
                throw new IllegalStateException(
                        "A queue with a stake needs the host's own users, and onMatchMade to take it");
            }
            return new Lobby(this);
        }
    }
}
