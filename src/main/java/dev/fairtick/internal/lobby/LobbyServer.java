package dev.fairtick.internal.lobby;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.recovery.Directory;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.store.Store;
import dev.fairtick.lobby.LobbyPlayer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * Takes a client to the lobby: on this server, which claims it if nobody has it, or on another. Since one server has
 * all of it, a user has one place in the whole fleet. For the loop's thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // What fails is tried again in a sweep.
public final class LobbyServer {
    /** For a dead server's lease to run out. */
    private static final long LONGEST_WAIT_NS = 20_000_000_000L;

    private record Waiting(Arrival arrival, long sinceNs) {}

    private final @Nullable LobbyConfig config;
    private final LobbyServices services;
    private final Supplier<@Nullable Directory> directories;
    private final List<Waiting> waiting = new ArrayList<>();
    private @Nullable OpenLobby open;
    private boolean isAsking;

    /** With no configuration, it refuses everyone. */
    public LobbyServer(
            @Nullable LobbyConfig config, LobbyServices services, Supplier<@Nullable Directory> directories) {
        this.config = config;
        this.services = services;
        this.directories = directories;
    }

    /** Runs the host's hook, so keep it off the loop. */
    public LobbyPlayer identify(String token) throws Exception {
        if (config == null) {
            throw new RejectedException(RejectReason.UNKNOWN_GAME, "This server has no lobby");
        }
        return config.identifier().identify(token);
    }

    public void join(Arrival arrival) {
        waiting.add(new Waiting(arrival, services.clock().nowNs()));
        locate();
    }

    /** Returns the time until it is worth calling again. */
    public long advance() {
        OpenLobby lobby = open;
        if (lobby == null) {
            return Long.MAX_VALUE;
        }
        long[] waitNs = {0};
        guard(() -> waitNs[0] = lobby.advance());
        return waitNs[0];
    }

    /** Call it five times a second. */
    public void sweep(long nowNs) {
        services.creator().sweep(nowNs);
        OpenLobby lobby = open;
        if (lobby != null && (lobby.directory != directories.get() || !lobby.directory.isSound(nowNs))) {
            close("");
        } else if (lobby != null) {
            guard(() -> lobby.sweep(nowNs));
            handOverIfDraining(lobby);
        }
        answer(
                login -> nowNs - login.sinceNs >= LONGEST_WAIT_NS,
                arrival -> arrival.link().reject(Refusals.journalUnavailable()));
        locate();
    }

    /** Null unless the lobby is here. */
    public @Nullable LobbySummary summary() {
        return open == null ? null : open.summary();
    }

    private void locate() {
        Directory directory = directories.get();
        OpenLobby lobby = open;
        if (waiting.isEmpty() || isAsking) {
            return;
        } else if (directory == null || !directory.isSound(services.clock().nowNs())) {
            answer(any -> true, arrival -> arrival.link().reject(Refusals.journalUnavailable()));
            return;
        } else if (lobby != null && lobby.directory == directory) {
            answer(any -> true, arrival -> guard(() -> lobby.admit(arrival)));
            return;
        }
        isAsking = true;
        directory.locateLobby(services.isDraining().getAsBoolean()).whenComplete((location, failure) -> {
            isAsking = false;
            if (location instanceof Store.Here) {
                close("");
                open = new OpenLobby(Objects.requireNonNull(config), services, directory, this::guard);
                locate();
            } else if (location instanceof Store.Elsewhere elsewhere) {
                answer(any -> true, arrival -> arrival.link().redirect(elsewhere.address()));
            }
        });
    }

    /** With no heir it stays, and keeps everyone's place until the server stops. */
    private void handOverIfDraining(OpenLobby lobby) {
        if (services.isDraining().getAsBoolean()) {
            lobby.directory.peers().thenAccept(peers -> {
                Store.Peer heir = Store.Peer.withLobby(peers);
                if (heir != null && open == lobby && !lobby.isMakingMatches()) {
                    lobby.directory.releaseLobby();
                    close(heir.address());
                }
            });
        }
    }

    private void answer(Predicate<Waiting> which, Consumer<Arrival> answer) {
        if (!waiting.isEmpty()) {
            List<Arrival> due =
                    waiting.stream().filter(which).map(Waiting::arrival).toList();
            waiting.removeIf(which.or(login -> !login.arrival.isWaiting().getAsBoolean()));
            due.stream().filter(arrival -> arrival.isWaiting().getAsBoolean()).forEach(answer);
        }
    }

    /** A fault costs no match, and no place either: the clients come back with their stamps. */
    private void guard(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException fault) {
            services.stats().count(Count.LOBBY_FAILURES);
            services.log()
                    .line(
                            Level.ERROR,
                            LobbyServer.class,
                            () -> "The library failed in the lobby, which begins again",
                            fault);
            close("");
        }
    }

    private void close(String address) {
        OpenLobby closing = open;
        open = null;
        if (closing != null) {
            closing.close(address);
        }
    }
}
