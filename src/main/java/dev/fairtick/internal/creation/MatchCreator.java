package dev.fairtick.internal.creation;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.match.Making;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.recovery.Directory;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.store.Booking;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.Text;
import dev.fairtick.lobby.CreatedMatch;
import dev.fairtick.lobby.PlayerRefusedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Creates matches. Each is stored here, put to the host's hook, marked as accepted, booked for its players, and only
 * then sent to the server that is to run it. So whatever the hook has seen gets a result, and nobody hears of a match
 * that the hook has not accepted. For the loop's thread, on which its futures complete.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each failure goes to a future that is returned.
public final class MatchCreator {
    /** Each is a match on this server for a moment, whatever its limits. Further orders wait. */
    public static final int AT_ONCE = 64;

    /** A pass outlasts its match's wait by this much. In an open match the booking outlasts the pass. */
    private static final long MARGIN_MS = 10_000;

    private final MatchRegistry matches;
    private final Supplier<@Nullable Directory> directories;
    private final Passes passes;
    private final ResultDelivery results;
    private final BooleanSupplier takesMatches;
    private final String ownAddress;
    private final CallPool hooks;
    private final long hookNs;
    private final Executor loop;
    private final LoopClock clock;
    private final Stats stats;
    private final Map<String, CompletableFuture<CreatedMatch>> open = new HashMap<>();
    private final ArrayDeque<Order> waiting = new ArrayDeque<>();
    private boolean isStarting;
    private int turn;

    /** What a server knows of itself. Its address is empty outside a fleet. */
    public record Self(String address, ResultDelivery results, BooleanSupplier takesMatches) {}

    public MatchCreator(
            MatchRegistry matches,
            Supplier<@Nullable Directory> directories,
            Passes passes,
            Self self,
            Executor hookThreads,
            long hookNs,
            Executor loop,
            LoopClock clock,
            Stats stats) {
        this.matches = matches;
        this.directories = directories;
        this.passes = passes;
        results = self.results;
        takesMatches = self.takesMatches;
        ownAddress = self.address;
        hooks = new CallPool(hookThreads, AT_ONCE, AT_ONCE);
        this.hookNs = hookNs;
        this.loop = loop;
        this.clock = clock;
        this.stats = stats;
    }

    /** A repeat gives the same match, for as long as all its players are in it. */
    public CompletableFuture<CreatedMatch> create(Order order) {
        CompletableFuture<CreatedMatch> created = open.get(order.matchId());
        if (created == null) {
            created = new CompletableFuture<>();
            open.put(order.matchId(), created);
            waiting.add(order);
            startWaiting();
        }
        return created.thenApply(match -> {
            if (!match.tokens().keySet().equals(Set.copyOf(order.userIds()))
                    || !passes.isFor(order, match.tokens().values().iterator().next())) {
                throw idInUse(order);
            }
            return match;
        });
    }

    /** Promises free seats of an open match, wherever it runs. */
    public CompletableFuture<CreatedMatch> addTo(Order order) {
        return withDirectory(directory -> book(order, directory, false))
                .thenApply(tokens -> createdAt(ownAddress, order, tokens));
    }

    /** Call it five times a second. */
    public void sweep(long nowNs) {
        hooks.expire(nowNs);
        Directory directory = directories.get();
        if (directory != null) {
            directory.departures().sweep(nowNs);
        }
    }

    private void startWaiting() {
        // A start may end at once, and must not then call this within itself.
        if (isStarting) {
            return;
        }
        isStarting = true;
        while (!waiting.isEmpty() && open.size() - waiting.size() < AT_ONCE) {
            Order order = waiting.remove();
            withDirectory(directory -> begin(order, directory)).whenComplete((match, failure) -> {
                Futures.settle(
                        Objects.requireNonNull(open.remove(order.matchId())),
                        match,
                        failure == null ? null : Futures.causeOf(failure));
                startWaiting();
            });
        }
        isStarting = false;
    }

    private <T> CompletableFuture<T> withDirectory(Function<Directory, CompletableFuture<T>> work) {
        Directory directory = directories.get();
        return directory == null || !directory.isSound(clock.nowNs())
                ? CompletableFuture.failedFuture(Refusals.journalUnavailable())
                : CompletableFuture.completedFuture(directory).thenCompose(work);
    }

    private CompletableFuture<CreatedMatch> begin(Order order, Directory directory) {
        Directory.Call<List<Booking>> find = bookings -> bookings.find(order.userIds());
        return directory
                .ask(order.hook() == null ? directory.departures().freeing(order.userIds(), find) : find)
                .thenCompose(found -> {
                    Map<Long, String> tokens = tokensGivenFor(order, found);
                    return tokens.isEmpty()
                            ? directory
                                    .peers()
                                    .thenCompose(peers -> make(order, directory, serverFor(order.rules(), peers)))
                            : CompletableFuture.completedFuture(createdAt(ownAddress, order, tokens));
                });
    }

    /** Empty unless the order is a repeat. It throws if a user is in another match, or this one is still being made. */
    private Map<Long, String> tokensGivenFor(Order order, List<Booking> bookings) {
        Map<Long, String> tokens = new LinkedHashMap<>();
        for (Booking booking : bookings) {
            if (!booking.isLetDown() && !booking.matchId().equals(order.matchId())) {
                throw new IllegalStateException(
                        "User " + booking.userId() + " is in the match " + Text.quote(booking.matchId()));
            } else if (booking.isPending()) {
                throw idInUse(order);
            } else if (!booking.isLetDown()) {
                tokens.put(booking.userId(), booking.token());
            }
        }
        return tokens;
    }

    /** Those that are ready and have the version take turns. */
    private String serverFor(Rules rules, List<Store.Peer> peers) {
        if (results.isInTrouble()) {
            throw Refusals.full("cannot get its results through to onMatchOver");
        }
        List<String> able = new ArrayList<>();
        peers.stream().filter(peer -> peer.rules().contains(rules.label())).forEach(peer -> able.add(peer.address()));
        RejectedException own = matches.refusalOfNewMatches();
        if (own == null && takesMatches.getAsBoolean()) {
            able.add(ownAddress);
        } else if (able.isEmpty()) {
            throw Objects.requireNonNullElseGet(own, () -> Refusals.full("is not ready"));
        }
        return able.get(Math.floorMod(turn++, able.size()));
    }

    private CompletableFuture<CreatedMatch> make(Order order, Directory directory, String address) {
        if (matches.knows(order.matchId())) {
            throw idInUse(order);
        }
        Rules rules = order.rules().with(order.rules().settings().with(Setting.ARRIVAL_TIMEOUT_MS, order.arrivalMs()));
        return directory
                .claim(
                        order.matchId(),
                        rules,
                        () -> matches.create(order.matchId(), rules, order.entrants(), clock.nowNs()))
                .thenCompose(claimed -> {
                    Match match = claimed.orElseThrow(() -> idInUse(order));
                    Making making = Objects.requireNonNull(match.making());
                    return making.whenStored()
                            .thenCompose(stored -> consult(order, match, directory))
                            .thenCompose(accepted -> whileWanted(order, match, () -> making.accept(clock.nowNs())))
                            .thenCompose(stored -> whileWanted(order, match, () -> book(order, directory, true)))
                            .whenComplete((tokens, failure) -> {
                                if (failure != null) {
                                    match.abort(reasonFor(Futures.causeOf(failure)), clock.nowNs());
                                }
                            })
                            .thenCompose(tokens -> announce(match, making, directory, address)
                                    .thenApply(at -> createdAt(at, order, tokens)));
                });
    }

    private static <T> CompletableFuture<T> whileWanted(Order order, Match match, Supplier<CompletableFuture<T>> step) {
        return match.isLeaving() || !order.isWanted().getAsBoolean()
                ? CompletableFuture.failedFuture(Refusals.draining())
                : step.get();
    }

    private static String reasonFor(Throwable failure) {
        return failure instanceof PlayerRefusedException refusal
                ? "The host has refused user " + refusal.getUserId()
                : "It could not be made: onMatchMade failed, a player is in another match, or the server is in trouble";
    }

    /** Its players are booked first, so that after a crash no second stake is asked of them before this one is back. */
    private CompletableFuture<Void> consult(Order order, Match match, Directory directory) {
        Order.Hook hook = order.hook();
        return hook == null
                ? CompletableFuture.completedFuture(null)
                : add(
                                order.entrants().stream()
                                        .map(seat ->
                                                new Booking(seat.userId(), order.matchId(), Booking.PENDING, "", 0, 0))
                                        .toList(),
                                directory,
                                true,
                                0)
                        .thenCompose(booked -> whileWanted(order, match, () -> call(hook, order.matchId())));
    }

    /** A result must not overtake the stakes, however the match may end meanwhile. */
    private CompletableFuture<Void> call(Order.Hook hook, String matchId) {
        CompletableFuture<Void> verdict = new CompletableFuture<>();
        Runnable release = results.withhold(matchId);
        // A call that is given up before it begins never runs, and so cannot release anything itself.
        AtomicBoolean isClaimed = new AtomicBoolean();
        try {
            hooks.<Void>start(
                    () -> {
                        try {
                            if (!isClaimed.getAndSet(true)) {
                                hook.run();
                            }
                            return CompletableFuture.completedStage(null);
                        } finally {
                            release.run();
                        }
                    },
                    clock.nowNs() + hookNs,
                    (none, failure) -> {
                        if (!isClaimed.getAndSet(true)) {
                            release.run();
                        }
                        loop.execute(() -> Futures.settle(verdict, null, failure));
                    });
        } catch (RejectedExecutionException stuck) {
            release.run();
            throw stuck;
        }
        return verdict;
    }

    private CompletableFuture<Map<Long, String>> book(Order order, Directory directory, boolean isNew) {
        Settings settings = order.rules().settings();
        long validMs = order.arrivalMs() + (isNew ? settings.get(Setting.FILL_TIMEOUT_MS) : 0L);
        // The server may have to keep the players out for a while, and its match then waits longer.
        long passMs = settings.isOpen() ? validMs : validMs + Store.SHORTEST_MEMORY.toMillis();
        Map<Long, String> tokens = new LinkedHashMap<>();
        List<Booking> all = new ArrayList<>();
        long digest = order.digest();
        for (Entrant seat : order.entrants()) {
            String token = passes.issue(order, digest, seat, clock.source().epochMillis(), passMs);
            tokens.put(seat.userId(), token);
            all.add(new Booking(
                    seat.userId(),
                    order.matchId(),
                    token,
                    order.queue(),
                    seat.team(),
                    order.ratings().getOrDefault(seat.userId(), 0L)));
        }
        return add(all, directory, isNew, settings.isOpen() ? validMs + MARGIN_MS : 0)
                .thenApply(booked -> tokens);
    }

    private static CompletableFuture<Void> add(List<Booking> all, Directory directory, boolean isNew, long lapseMs) {
        return directory.ask(bookings -> bookings.add(all, isNew, lapseMs)).thenAccept(isBooked -> {
            if (!isBooked) {
                throw new IllegalStateException("One of its players is in another match, or the match has gone");
            }
        });
    }

    /** It is booked, so it stands even if it cannot be sent on. Gives its address. */
    private CompletableFuture<String> announce(Match match, Making making, Directory directory, String address) {
        stats.count(Count.MATCHES_CREATED);
        making.announce(clock.nowNs());
        return address.equals(ownAddress) || !match.maySuspend()
                ? CompletableFuture.completedFuture(ownAddress)
                : directory.place(match, address).handle((placed, failure) -> address);
    }

    private static CreatedMatch createdAt(String address, Order order, Map<Long, String> tokens) {
        return new CreatedMatch(
                order.matchId(),
                Optional.of(address).filter(any -> !any.isEmpty()),
                Collections.unmodifiableMap(tokens));
    }

    private static IllegalStateException idInUse(Order order) {
        return new IllegalStateException("There is, or was, another match with the id " + Text.quote(order.matchId()));
    }
}
