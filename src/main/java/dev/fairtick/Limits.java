package dev.fairtick;

import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.MessageBuffer;
import java.time.Duration;

/** The bounds of a server. {@code docs/reference/configuration.md} says what happens past each. Immutable. */
public final class Limits {
    final Bounds bounds;

    private Limits(Bounds bounds) {
        this.bounds = bounds;
    }

    /** Begins with the defaults, which lie above what real games bring. */
    public static Builder builder() {
        return new Builder();
    }

    /** Collects limits. A value out of range throws {@link IllegalArgumentException}. For one thread. */
    public static final class Builder {
        private static final int HOUR_MS = 3_600_000;
        private static final int LARGEST_BUFFER = 256 << 20;

        private Bounds bounds = Bounds.DEFAULTS;

        private Builder() {}

        /** The largest message from a client, Connect included. Default: the largest that a game type takes. */
        public Builder maxMessageBytes(int most) {
            return set(Limit.MESSAGE_BYTES, Check.range("maxMessageBytes", most, 256, MessageBuffer.LARGEST_BYTES));
        }

        /** Messages from one player. Default: 500 a second, and 2,500 at once. */
        public Builder messageRate(int perSecond, int burst) {
            set(Limit.MESSAGES_PER_SECOND, Check.range("messageRate per second", perSecond, 1, Integer.MAX_VALUE));
            return set(Limit.MESSAGE_BURST, Check.range("messageRate's burst", burst, 1, Integer.MAX_VALUE));
        }

        /** Bytes from one player, as on the wire. Default: 128 KiB a second, and 512 KiB at once. */
        public Builder byteRate(int perSecond, int burst) {
            set(Limit.BYTES_PER_SECOND, Check.range("byteRate per second", perSecond, 256, Integer.MAX_VALUE));
            return set(Limit.BYTE_BURST, Check.range("byteRate's burst", burst, 256, Integer.MAX_VALUE));
        }

        /** One player's input that waits for the next tick. Default: 256 KiB. */
        public Builder maxQueuedInputBytes(int most) {
            return set(Limit.QUEUED_INPUT_BYTES, Check.range("maxQueuedInputBytes", most, 256, LARGEST_BUFFER));
        }

        /** One client's output that the kernel has not taken, apart from its largest message. Default: 1 MiB. */
        public Builder maxQueuedOutputBytes(int most) {
            return set(Limit.QUEUED_OUTPUT_BYTES, Check.range("maxQueuedOutputBytes", most, 4_096, LARGEST_BUFFER));
        }

        /** One client's unacknowledged messages, kept for a seamless resume. Default: 256 KiB. */
        public Builder maxResumeBytes(int most) {
            return set(Limit.RESUME_BUFFER_BYTES, Check.range("maxResumeBytes", most, 0, LARGEST_BUFFER));
        }

        /** All clients' buffers. Newcomers give way, then the slowest. Default: a quarter of the heap, up to 1 GiB. */
        public Builder maxBufferedBytes(int most) {
            return set(Limit.BUFFERED_BYTES, Check.range("maxBufferedBytes", most, 64 << 10, Integer.MAX_VALUE));
        }

        /** Connections that have sent Connect. Players of matches already here get in regardless. Default: up to 20,000. */
        public Builder maxConnections(int most) {
            return set(Limit.CONNECTIONS, Check.range("maxConnections", most, 1, Integer.MAX_VALUE));
        }

        /** Other connections. A new one displaces the one that has stalled longest. Default: up to 4,096. */
        public Builder maxPendingConnections(int most) {
            return set(Limit.PENDING_CONNECTIONS, Check.range("maxPendingConnections", most, 1, Integer.MAX_VALUE));
        }

        /** Connections from one address. Default: no limit, since carriers put many phones behind one. */
        public Builder maxConnectionsPerAddress(int most) {
            return set(
                    Limit.CONNECTIONS_PER_ADDRESS, Check.range("maxConnectionsPerAddress", most, 1, Integer.MAX_VALUE));
        }

        /** A client's time to finish TLS, and apart from that its longest wait for the server. Default: 10 s. */
        public Builder handshakeTimeout(Duration most) {
            return set(Limit.HANDSHAKE_MS, Check.millis("handshakeTimeout", most, 1, HOUR_MS));
        }

        /** A client's time to send Connect after TLS. Default: 10 s. */
        public Builder connectTimeout(Duration most) {
            return set(Limit.CONNECT_MS, Check.millis("connectTimeout", most, 1, HOUR_MS));
        }

        /** Logins that wait for the authenticator. Matches already here have as many places again. Default: 4,096. */
        public Builder maxQueuedLogins(int most) {
            return set(Limit.QUEUED_LOGINS, Check.range("maxQueuedLogins", most, 1, Integer.MAX_VALUE));
        }

        /** Open calls of the authenticator. Players of matches already here get a quarter more. Default: 64. */
        public Builder maxConcurrentLogins(int most) {
            return set(Limit.CONCURRENT_LOGINS, Check.range("maxConcurrentLogins", most, 1, 4_096));
        }

        /** The authenticator's time for one login. Default: 5 s. */
        public Builder authenticationTimeout(Duration most) {
            return set(Limit.AUTHENTICATION_MS, Check.millis("authenticationTimeout", most, 1, HOUR_MS));
        }

        /** The {@link HostService}'s time for one question, and that of the lobby's {@code onMatchMade}. Default: 10 s. */
        public Builder hostAnswerTimeout(Duration most) {
            return set(Limit.HOST_ANSWER_MS, Check.millis("hostAnswerTimeout", most, 1, HOUR_MS));
        }

        /** Matches that are waiting or running. Default: up to 10,000, as the heap allows. */
        public Builder maxMatches(int most) {
            return set(Limit.MATCHES, Check.range("maxMatches", most, 1, Integer.MAX_VALUE));
        }

        /** Matches that wait for players. Default: up to 5,000, as the heap allows. */
        public Builder maxWaitingMatches(int most) {
            return set(Limit.WAITING_MATCHES, Check.range("maxWaitingMatches", most, 1, Integer.MAX_VALUE));
        }

        /** Finished matches that are remembered. Tickets as old as a forgotten one are refused. Default: up to 20,000. */
        public Builder maxRememberedMatches(int most) {
            return set(Limit.REMEMBERED_MATCHES, Check.range("maxRememberedMatches", most, 1, Integer.MAX_VALUE));
        }

        /** Spectators of one match. Default: 64. */
        public Builder maxSpectators(int most) {
            return set(Limit.SPECTATORS, Check.range("maxSpectators", most, 0, 10_000));
        }

        /** Players in the lobby, with those who are away and keep their place. Default: up to 10,000, as the heap allows. */
        public Builder maxLobbyPlayers(int most) {
            return set(Limit.LOBBY_PLAYERS, Check.range("maxLobbyPlayers", most, 1, Integer.MAX_VALUE));
        }

        /** New matches that would load the loop past this wait, then are refused after 10 s. 100 is off. Default: 90. */
        public Builder maxLoadPercent(int most) {
            return set(Limit.LOAD_PERCENT, Check.range("maxLoadPercent", most, 1, 100));
        }

        /** A match's tick that takes longer than this is counted and logged. Default: 20 ms. */
        public Builder slowTick(Duration most) {
            return set(Limit.SLOW_TICK_MS, Check.millis("slowTick", most, 1, HOUR_MS));
        }

        /** Undelivered results at which no new match starts. Default: 10,000. */
        public Builder maxQueuedResults(int most) {
            return set(Limit.QUEUED_RESULTS, Check.range("maxQueuedResults", most, 1, Integer.MAX_VALUE));
        }

        /** Calls of the {@link ResultListener} for one result, after which it is logged instead. Default: no limit. */
        public Builder maxResultAttempts(int most) {
            return set(Limit.RESULT_ATTEMPTS, Check.range("maxResultAttempts", most, 1, 1_000));
        }

        /** What one player may add to a recording before they are put out. Default: no limit but their rate. */
        public Builder maxRecordedBytesPerPlayer(int most) {
            return set(
                    Limit.RECORDED_BYTES_PER_PLAYER,
                    Check.range("maxRecordedBytesPerPlayer", most, 4_096, Integer.MAX_VALUE));
        }

        /** Recorded bytes of all matches that wait for the disk. Default: 16 MiB. */
        public Builder maxRecordingBufferBytes(int most) {
            return set(
                    Limit.RECORDING_BUFFER_BYTES, Check.range("maxRecordingBufferBytes", most, 4_096, LARGEST_BUFFER));
        }

        /** Creates the limits. */
        public Limits build() {
            int message = bounds.get(Limit.MESSAGE_BYTES);
            if (message > bounds.get(Limit.BYTE_BURST) || message > bounds.get(Limit.QUEUED_INPUT_BYTES)) {
                throw new IllegalArgumentException(
                        "A message of maxMessageBytes must fit byteRate's burst and maxQueuedInputBytes");
            }
            return new Limits(bounds);
        }

        private Builder set(Limit limit, int value) {
            bounds = bounds.with(limit, value);
            return this;
        }
    }
}
