package dev.fairtick.auth;

import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One user's right to join one match. All tickets of a match must agree on the game type, and unless that is
 * open on the roster. Immutable. */
public final class Ticket extends WithIssueTime {
    private final String matchId;
    private final long userId;
    private final Map<Long, Integer> teams;
    private final List<Long> roster;
    private final Map<String, String> parameters;
    private final Instant issuedAt;
    private final Instant expiresAt;
    private final @Nullable String gameType;
    private final @Nullable String server;
    private final boolean spectator;

    private Ticket(Builder builder) {
        super(builder.hasIssueTime ? Optional.of(builder.issuedAt) : Optional.empty());
        matchId = builder.matchId;
        userId = builder.userId;
        teams = Map.copyOf(builder.teams);
        roster = List.copyOf(builder.teams.keySet());
        parameters = Collections.unmodifiableMap(new TreeMap<>(builder.parameters));
        issuedAt = builder.issuedAt;
        expiresAt = builder.expiresAt != null ? builder.expiresAt : issuedAt.plus(Duration.ofMinutes(5));
        gameType = builder.gameType;
        server = builder.server;
        spectator = builder.spectator;
    }

    /**
     * Begins a ticket.
     *
     * @param matchId 1 to 128 characters, never used for another match
     * @param userId any number but 0, which the protocol uses for nobody
     */
    public static Builder builder(String matchId, long userId) {
        return new Builder(matchId, userId);
    }

    /** The match. */
    public String getMatchId() {
        return matchId;
    }

    /** The bearer. */
    public long getUserId() {
        return userId;
    }

    /** The match's players in the order of their seats. Empty where the first to come are seated. */
    public List<Long> getRoster() {
        return roster;
    }

    /** A user's team; 0 for one who was given none. */
    public int getTeam(long user) {
        return teams.getOrDefault(user, 0);
    }

    /** The bearer's game parameters, sorted by name. */
    public Map<String, String> getParameters() {
        return parameters;
    }

    /** When the ticket was made. */
    public Instant getIssuedAt() {
        return issuedAt;
    }

    /** The end of the time for a first join. A reconnect works after it. */
    public Instant getExpiresAt() {
        return expiresAt;
    }

    /** The name of the game type; empty for the server's first. */
    public Optional<String> getGameType() {
        return Optional.ofNullable(gameType);
    }

    /** The only server that accepts the ticket, if it names one. */
    public Optional<String> getServer() {
        return Optional.ofNullable(server);
    }

    /** Whether the bearer only watches. */
    public boolean isSpectator() {
        return spectator;
    }

    /** Collects a ticket. A bad value throws {@link IllegalArgumentException}. For one thread. */
    public static final class Builder {
        private final String matchId;
        private final long userId;
        private final Map<Long, Integer> teams = new LinkedHashMap<>();
        private final Map<String, String> parameters = new TreeMap<>();
        private Instant issuedAt = Instant.now();
        private boolean hasIssueTime;
        private @Nullable Instant expiresAt;
        private @Nullable String gameType;
        private @Nullable String server;
        private boolean spectator;

        private Builder(String matchId, long userId) {
            this.matchId = Check.name("a match id", matchId);
            this.userId = requireUser(userId);
        }

        /** Adds players to the roster, on team 0. */
        public Builder roster(long... userIds) {
            return team(0, userIds);
        }

        /** Adds players to the roster, on a team. */
        public Builder team(int team, long... userIds) {
            for (long user : userIds) {
                if (teams.putIfAbsent(requireUser(user), team) != null) {
                    throw new IllegalArgumentException("User " + user + " is on the roster twice");
                }
            }
            Check.range("The size of a roster", teams.size(), 0, Settings.MAX_PLAYERS);
            return this;
        }

        /** Adds a game parameter. The bearer can read a signed ticket, so put no secret here. */
        public Builder parameter(String name, String value) {
            parameters.put(Check.unicode("a parameter's name", name), Check.unicode("a parameter's value", value));
            return this;
        }

        /** When the ticket was made. Default: now. */
        public Builder issuedAt(Instant time) {
            issuedAt = requireMillis(time);
            hasIssueTime = true;
            return this;
        }

        /** The end of the time for a first join. Default: five minutes after it was made. */
        public Builder expiresAt(Instant time) {
            expiresAt = requireMillis(time);
            return this;
        }

        /** The name of the game type. Default: the server's first. */
        public Builder gameType(String name) {
            gameType = Check.name("a game type's name", name);
            return this;
        }

        /** Binds the ticket to one server: see {@link Authenticator#onServer}. */
        public Builder server(String name) {
            server = Check.name("a server's name", name);
            return this;
        }

        /** Makes the bearer, who must not be on the roster, a spectator. */
        public Builder spectator() {
            spectator = true;
            return this;
        }

        /** Creates the ticket. */
        public Ticket build() {
            if (spectator && teams.containsKey(userId)) {
                throw new IllegalArgumentException("User " + userId + " cannot both play and watch");
            }
            if (!spectator && !teams.isEmpty() && !teams.containsKey(userId)) {
                throw new IllegalArgumentException(
                        "User " + userId + " is not on the roster: add them, or call spectator()");
            }
            return new Ticket(this);
        }

        private static long requireUser(long userId) {
            if (userId == 0) {
                throw new IllegalArgumentException("A user id cannot be 0, which the protocol uses for nobody");
            }
            return userId;
        }

        /** Tickets and the engine keep time in a long of milliseconds, which Instant.MAX overflows. */
        private static Instant requireMillis(Instant time) {
            if (time.isAfter(Instant.ofEpochMilli(Long.MAX_VALUE)) || time.isBefore(Instant.EPOCH)) {
                throw new IllegalArgumentException(time + " is out of the range of a ticket's times");
            }
            return time;
        }
    }
}
