package dev.fairtick;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.game.GameType;
import dev.fairtick.internal.admin.ConsoleConfig;
import dev.fairtick.internal.lobby.LobbyConfig;
import dev.fairtick.internal.proxy.AddressRange;
import dev.fairtick.internal.proxy.Proxies;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.server.JournalConfig;
import dev.fairtick.internal.server.ServerConfig;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.HostAndPort;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.viewing.ReplayConfig;
import dev.fairtick.lobby.Lobby;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** How a server hosts its games. Immutable, and checked when it is built. */
public final class SyncConfig {
    final ServerConfig settings;

    private SyncConfig(ServerConfig settings) {
        this.settings = settings;
    }

    /**
     * Begins a configuration, which needs a choice of TLS, and an authenticator or a lobby.
     *
     * @param first the game type of tickets that name none
     * @param others further game types. Of several versions with one name, the highest number takes new matches, and
     *     the others finish those that a journal has from them.
     */
    public static Builder builder(GameType<?> first, GameType<?>... others) {
        Builder builder = new Builder();
        builder.add(first);
        List.of(others).forEach(builder::add);
        return builder;
    }

    /** Collects a configuration. A bad value throws {@link IllegalArgumentException}. For one thread. */
    public static final class Builder {
        private static final int HOUR_MS = 3_600_000;

        private final List<Rules> gameTypes = new ArrayList<>();
        private final Set<String> allowedOrigins = new HashSet<>();
        private final List<AddressRange> proxyProtocolFrom = new ArrayList<>();
        private final List<AddressRange> forwardedForFrom = new ArrayList<>();
        private @Nullable String host;
        private int port = 10140;
        private @Nullable Tls tls;
        private boolean withoutTls;
        private boolean datagrams;
        private @Nullable Executor handshakeExecutor;
        private @Nullable Authenticator authenticator;
        private @Nullable Lobby lobby;
        private Bounds bounds = Bounds.DEFAULTS;
        private @Nullable ResultListener resultListener;
        private HostService.WithIds hostService = (matchId, questionId, question) ->
                CompletableFuture.failedFuture(new UnsupportedOperationException("SyncConfig has no hostService"));
        private @Nullable Path recordings;
        private @Nullable Path replays;
        private long replaysKeptMs;
        private @Nullable ReplayAccess replayAccess;
        private @Nullable Path journalFolder;
        private @Nullable DataSource journalDatabase;
        private String publicAddress = "";
        private @Nullable Boolean syncJournal;
        private boolean reuseMatchIds;
        private @Nullable Integer leaseMs;
        private @Nullable Integer recoveryGraceMs;
        private @Nullable Integer parkingMs;
        private @Nullable String adminHost;
        private int adminPort = -1;
        private @Nullable ConsoleConfig console;

        private Builder() {}

        /** The name or address to listen on. Default: every interface. */
        public Builder host(String host) {
            this.host = Objects.requireNonNull(host, "host");
            return this;
        }

        /** The port for all framings, or 0 for any free one. Default: 10140. */
        public Builder port(int port) {
            this.port = Check.range("port", port, 0, 65_535);
            return this;
        }

        /** Serves TLS 1.2 and 1.3 with this certificate. */
        public Builder tls(Tls tls) {
            this.tls = Objects.requireNonNull(tls, "tls");
            return this;
        }

        /** Serves plain TCP, for use behind a proxy that ends TLS. Classic clients cannot connect. */
        public Builder withoutTls() {
            withoutTls = true;
            return this;
        }

        /** Whether to open UDP on the same port, so that a lost packet delays no later one. Default: false. */
        public Builder datagrams(boolean open) {
            datagrams = open;
            return this;
        }

        /** Runs the costly steps of TLS handshakes. It stays the host's to shut down. Default: two threads. */
        public Builder handshakeExecutor(Executor executor) {
            handshakeExecutor = Objects.requireNonNull(executor, "executor");
            return this;
        }

        /** Decides who may join which match. */
        public Builder authenticator(Authenticator authenticator) {
            this.authenticator = Objects.requireNonNull(authenticator, "authenticator");
            return this;
        }

        /** Serves queues and rooms, on the same port. Their matches need no authenticator. Default: none. */
        public Builder lobby(Lobby lobby) {
            this.lobby = Objects.requireNonNull(lobby, "lobby");
            return this;
        }

        /** Lets only pages from these origins, such as {@code https://example.com}, open a WebSocket. Default: any. */
        public Builder allowedOrigins(String... origins) {
            Check.range("The number of allowed origins", origins.length, 1, Integer.MAX_VALUE);
            for (String origin : origins) {
                if (!origin.matches("[A-Za-z][A-Za-z0-9+.-]*://[^/*\\s]+")) {
                    throw new IllegalArgumentException(
                            "An origin is like https://example.com:8443, with no path or *, not " + origin);
                }
                // Browsers leave out a scheme's default port.
                allowedOrigins.add(
                        origin.toLowerCase(Locale.ROOT).replaceFirst("^(https://.*):443$|^(http://.*):80$", "$1$2"));
            }
            return this;
        }

        /**
         * Requires a PROXY header, of version 1 or 2, from these proxies, and takes the client's address from it. Others
         * connect as before. Default: none.
         *
         * @param proxies addresses or ranges, such as {@code 10.0.0.0/24}
         */
        public Builder proxyProtocolFrom(String... proxies) {
            proxyProtocolFrom.addAll(ranges(proxies));
            return this;
        }

        /**
         * Takes a WebSocket client's address from the X-Forwarded-For of these proxies: the last one in it that is not
         * theirs. Name only HTTP proxies that write that header, or clients can forge it. Default: none.
         *
         * @param proxies addresses or ranges, such as {@code 10.0.0.0/24}
         */
        public Builder forwardedForFrom(String... proxies) {
            List<AddressRange> ranges = ranges(proxies);
            if (ranges.stream().anyMatch(range -> range.bits() == 0)) {
                throw new IllegalArgumentException(
                        "With a range of /0 every client could choose its address: name the proxies' own range");
            }
            forwardedForFrom.addAll(ranges);
            return this;
        }

        /** Replaces the default limits. */
        public Builder limits(Limits limits) {
            bounds = limits.bounds;
            return this;
        }

        /** Takes each match's result. Default: it is logged, and a journal keeps it for a server that has a listener. */
        public Builder onMatchOver(ResultListener listener) {
            resultListener = Objects.requireNonNull(listener, "listener");
            return this;
        }

        /** Answers games' questions. Default: every question fails. */
        public Builder hostService(HostService service) {
            Objects.requireNonNull(service, "service");
            return hostServiceWithIds((matchId, questionId, question) -> service.answer(matchId, question));
        }

        /** As {@link #hostService}, with an id that tells a question which is asked again after a crash. */
        public Builder hostServiceWithIds(HostService.WithIds service) {
            hostService = Objects.requireNonNull(service, "service");
            return this;
        }

        /** Writes one file per match into this folder, which is created if need be. Default: no recordings. */
        public Builder recordTo(Path folder) {
            recordings = Objects.requireNonNull(folder, "folder");
            return this;
        }

        /**
         * Keeps a replay of each match in this folder, which clients can watch once it is over. It is made from the
         * {@linkplain #recordTo recording}, and afterwards needs neither that nor the game's code. Default: no replays.
         *
         * @param keptFor from the match's end until the replay is deleted, up to a hundred years
         */
        public Builder replaysTo(Path folder, Duration keptFor) {
            if (keptFor.compareTo(Duration.ofSeconds(1)) < 0 || keptFor.compareTo(Duration.ofDays(36_525)) > 0) {
                throw new IllegalArgumentException(
                        "Replays can be kept from a second to a hundred years, not " + keptFor);
            }
            replays = Objects.requireNonNull(folder, "folder");
            replaysKeptMs = keptFor.toMillis();
            return this;
        }

        /** Who may watch which side of a replay. Default: {@link ReplayAccess#playersOnly}. */
        public Builder replayAccess(ReplayAccess access) {
            replayAccess = Objects.requireNonNull(access, "access");
            return this;
        }

        /**
         * Keeps a journal in this folder, so that matches and their results survive the death of the process. The folder
         * is created if need be, and is for one server at a time. Default: no journal.
         */
        public Builder journalTo(Path folder) {
            journalFolder = Objects.requireNonNull(folder, "folder");
            return this;
        }

        /**
         * Keeps a journal in PostgreSQL, so that matches survive the loss of the machine: another server adopts them.
         *
         * @param database the server keeps two of its connections for as long as it runs
         * @param publicAddress the HOST:PORT at which clients reach this very server, such as {@code [::1]:10140}
         */
        public Builder journalTo(DataSource database, String publicAddress) {
            HostAndPort address = HostAndPort.parse(publicAddress);
            if (address == null || address.host().matches("[0.:]+")) {
                throw new IllegalArgumentException(
                        "A public address is like game-3.example.com:10140, not " + Text.quote(publicAddress));
            }
            journalDatabase = Objects.requireNonNull(database, "database");
            this.publicAddress = publicAddress;
            return this;
        }

        /**
         * Whether a folder's journal survives a loss of power, at the cost of a sync in each tick. Without that, such a loss
         * can take back ticks and results that players have seen. Default: true.
         */
        public Builder syncJournal(boolean sync) {
            syncJournal = sync;
            return this;
        }

        /** For how long a server that has lost touch with the database keeps its matches. Default: 2.5 s. */
        public Builder lease(Duration lease) {
            leaseMs = Check.millis("lease", lease, 1_000, HOUR_MS);
            return this;
        }

        /** For how long a rebuilt match waits for its players. Default: 30 s. */
        public Builder recoveryGrace(Duration grace) {
            recoveryGraceMs = Check.millis("recoveryGrace", grace, 1, HOUR_MS);
            return this;
        }

        /** How long a match that this build cannot rebuild waits for a rollback, before it ends. Default: 15 min. */
        public Builder parkingLimit(Duration limit) {
            parkingMs = Check.millis("parkingLimit", limit, 0, 24 * HOUR_MS);
            return this;
        }

        /**
         * For development: a finished match's id starts a new match, so a client with a fixed id can play again. Anyone
         * could then replay a match that they lost, and an id can have several results. Not with a journal.
         */
        public Builder insecureReuseMatchIds() {
            reuseMatchIds = true;
            return this;
        }

        /** Serves /metrics, /healthz and /readyz on this port, usually 10142, or 0 for any free one. Default: off. */
        public Builder adminPort(int port) {
            adminPort = Check.range("adminPort", port, 0, 65_535);
            return this;
        }

        /** The name or address of the admin endpoint, whose metrics and probes have no authentication. Default: loopback. */
        public Builder adminHost(String host) {
            adminHost = Objects.requireNonNull(host, "host");
            return this;
        }

        /**
         * Serves the read-only console at /console on the admin endpoint, with a new token: see {@link
         * SyncServer#getConsoleLink}. To judge a finished match it needs {@link #recordTo}, and runs the game's code on a
         * thread of its own. Default: off.
         */
        public Builder console() {
            byte[] secret = new byte[16];
            new SecureRandom().nextBytes(secret);
            return console(HexFormat.of().formatHex(secret));
        }

        /**
         * As {@link #console()}, with a token that outlasts the process. The endpoint has no TLS.
         *
         * @param token 16 to 1,000 characters of visible ASCII
         */
        public Builder console(String token) {
            if (!token.matches("[!-~]{16,1000}")) {
                throw new IllegalArgumentException("The console's token needs 16 to 1,000 characters of visible ASCII");
            }
            console = new ConsoleConfig(token);
            return this;
        }

        /**
         * Creates the configuration.
         *
         * @throws IllegalStateException if a choice is missing, or two settings contradict each other
         */
        public SyncConfig build() {
            refuseIf(
                    (tls != null) == withoutTls,
                    "Call either tls(...), with Tls.fromPem or for development Tls.selfSigned(), or behind a proxy withoutTls()");
            if (authenticator == null && lobby == null) {
                throw new IllegalStateException(
                        "Call lobby(...) or authenticator(tickets.authenticator()), or for development"
                                + " authenticator(Authenticator.insecureAcceptAll())");
            }

            int largestMessage = 0;
            for (Rules type : gameTypes) {
                largestMessage = Math.max(largestMessage, type.settings().get(Setting.MAX_MESSAGE_BYTES));
                refuseIf(
                        largestMessage > bounds.get(Limit.QUEUED_OUTPUT_BYTES),
                        "The largest message of '" + type.name() + "' must fit maxQueuedOutputBytes");
            }

            return new SyncConfig(new ServerConfig(
                    List.copyOf(gameTypes),
                    host == null ? new InetSocketAddress(port) : new InetSocketAddress(host, port),
                    tls == null ? null : tls.credentials,
                    handshakeExecutor,
                    Objects.requireNonNullElse(authenticator, Authenticator.createdMatchesOnly()),
                    Set.copyOf(allowedOrigins),
                    new Proxies(List.copyOf(proxyProtocolFrom), List.copyOf(forwardedForFrom)),
                    datagrams,
                    bounds.withRoomFor(largestMessage),
                    resultListener == null ? null : resultListener::onMatchOver,
                    hostService::answer,
                    recordings,
                    replayConfig(),
                    journal(),
                    lobby == null ? null : LobbyConfig.of(lobby, new GameTypes(List.copyOf(gameTypes))),
                    reuseMatchIds,
                    adminAddress(),
                    console,
                    false));
        }

        private @Nullable InetSocketAddress adminAddress() {
            if (adminPort < 0) {
                refuseIf(console != null, "console needs an adminPort");
                refuseIf(adminHost != null, "adminHost needs an adminPort");
                return null;
            }
            return adminHost == null
                    ? new InetSocketAddress(InetAddress.getLoopbackAddress(), adminPort)
                    : new InetSocketAddress(adminHost, adminPort);
        }

        private @Nullable ReplayConfig replayConfig() {
            refuseIf(replays != null && recordings == null, "replaysTo needs recordTo");
            refuseIf(replays == null && replayAccess != null, "replayAccess needs replaysTo");
            ReplayAccess access = Objects.requireNonNullElse(replayAccess, ReplayAccess.playersOnly());
            return replays == null ? null : new ReplayConfig(replays, replaysKeptMs, access::allows);
        }

        private @Nullable JournalConfig journal() {
            boolean hasJournal = journalFolder != null || journalDatabase != null;
            refuseIf(
                    journalFolder != null && journalDatabase != null,
                    "Call journalTo with either a folder or a database");
            refuseIf(
                    hasJournal && reuseMatchIds,
                    "A journal keeps one match for an id: leave out insecureReuseMatchIds or journalTo");
            refuseIf(syncJournal != null && journalFolder == null, "syncJournal needs journalTo with a folder");
            refuseIf(leaseMs != null && journalDatabase == null, "lease needs journalTo with a database");
            refuseIf(recoveryGraceMs != null && !hasJournal, "recoveryGrace needs journalTo");
            refuseIf(parkingMs != null && !hasJournal, "parkingLimit needs journalTo");
            return !hasJournal
                    ? null
                    : new JournalConfig(
                            journalFolder,
                            Objects.requireNonNullElse(syncJournal, true),
                            journalDatabase,
                            publicAddress,
                            Objects.requireNonNullElse(leaseMs, 2_500),
                            Objects.requireNonNullElse(recoveryGraceMs, JournalConfig.GRACE_MS),
                            Objects.requireNonNullElse(parkingMs, 900_000));
        }

        private static void refuseIf(boolean contradicts, String why) {
            if (contradicts) {
                throw new IllegalStateException(why);
            }
        }

        private static List<AddressRange> ranges(String[] proxies) {
            Check.range("The number of proxies", proxies.length, 1, Integer.MAX_VALUE);
            return Arrays.stream(proxies).map(AddressRange::parse).toList();
        }

        private void add(GameType<?> type) {
            if (gameTypes.stream()
                    .anyMatch(known ->
                            known.name().equals(type.getName()) && known.versionNumber() == type.getVersionNumber())) {
                throw new IllegalArgumentException("Two game types are named '" + type.getName()
                        + "': give each its own name(...), or its own number in version(...)");
            }
            gameTypes.add(Rules.of(type));
        }
    }
}
