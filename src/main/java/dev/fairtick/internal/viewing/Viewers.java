package dev.fairtick.internal.viewing;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.roster.Members;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.Verifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** All who watch a replay on this server, each user one at a time. Files and the host's rule are left to another thread. */
public final class Viewers {
    /** They are all played together, this often. */
    private static final long PERIOD_NS = 10_000_000;

    /** For so long, one who has dropped can go on from where they were. */
    private static final long KEPT_NS = 60_000_000_000L;

    private final @Nullable ReplayFolder folder;
    private final Members sessions;
    private final Executor reader;
    private final Executor loop;
    private final LoopClock clock;
    private final int most;
    private final Verifier verifier = new Verifier();
    private final Map<Long, Viewer> byUser = new LinkedHashMap<>();
    private long dueNs;

    private record Opened(ReplayIndex index, long side) {}

    /** With no folder, it refuses everyone. */
    public Viewers(
            @Nullable ReplayFolder folder,
            Members sessions,
            Executor reader,
            Executor loop,
            LoopClock clock,
            int most) {
        this.folder = folder;
        this.sessions = sessions;
        this.reader = reader;
        this.loop = loop;
        this.clock = clock;
        this.most = most;
    }

    /** Gives the link the replay of the ticket's match, or a refusal, unless it has stopped waiting. */
    public void join(
            Link link,
            Ticket ticket,
            ResumeRequest request,
            byte[] stamp,
            BooleanSupplier isWaiting,
            Runnable onJoined) {
        ReplayFolder replays = folder;
        if (replays == null || replays.isMaking(ticket.getMatchId())) {
            String why = replays == null ? "This server keeps no replays" : "The replay is not ready yet";
            link.reject(new RejectedException(RejectReason.NO_SUCH_MATCH, why), replays != null);
            return;
        }
        int clientVersion = link.clientVersion();
        offLoop(() -> open(replays, ticket, clientVersion), link::reject, opened -> {
            if (isWaiting.getAsBoolean()) {
                viewerOf(replays, ticket, request, opened).connect(link, request, stamp, clock.nowNs());
                onJoined.run();
            }
        });
    }

    /** Returns the time until it is worth calling again. */
    public long advance(long nowNs) {
        if (byUser.isEmpty()) {
            dueNs = nowNs;
            return Long.MAX_VALUE;
        } else if (nowNs - dueNs >= 0) {
            dueNs = nowNs + PERIOD_NS;
            byUser.values()
                    .removeIf(viewer -> !viewer.session.isConnected() && nowNs - viewer.session.heardAtNs() >= KEPT_NS);
            byUser.values().forEach(viewer -> viewer.run(nowNs));
        }
        return dueNs - nowNs;
    }

    static RejectedException denied() {
        return new RejectedException(RejectReason.DENIED, "This user may not watch this replay");
    }

    static RejectedException damaged() {
        return new RejectedException(RejectReason.NO_SUCH_MATCH, "The replay cannot be read");
    }

    private Viewer viewerOf(ReplayFolder replays, Ticket ticket, ResumeRequest request, Opened opened) {
        long userId = ticket.getUserId();
        Viewer known = byUser.get(userId);
        if (known != null && known.matchId.equals(ticket.getMatchId()) && known.session.isSameClient(request)) {
            return known;
        } else if (known != null) {
            known.session.reject(new RejectedException(RejectReason.REPLACED, "A user can watch one replay at a time"));
        } else if (byUser.size() >= most && !byUser.values().removeIf(viewer -> !viewer.session.isConnected())) {
            throw Refusals.full("has as many viewers of replays as an eighth of maxConnections");
        }
        Path file = replays.fileOf(ticket.getMatchId());
        Viewer[] viewer = new Viewer[1];
        Viewer.Source source = (side, block, tick, onRead) -> offLoop(
                () -> Optional.ofNullable(
                        allows(replays, ticket, opened.index, side)
                                ? ReplayFile.readBlock(file, opened.index, side, block)
                                        .skipTo(tick, opened.index.firstTickOf(side))
                                : null),
                refusal -> {
                    byUser.remove(userId, viewer[0]);
                    viewer[0].session.reject(refusal);
                },
                found -> {
                    onRead.accept(found.orElse(null));
                    dueNs = clock.nowNs();
                });
        viewer[0] = new Viewer(
                ticket.getMatchId(), opened.index, opened.side, source, verifier, sessions::newSession, clock.nowNs());
        byUser.put(userId, viewer[0]);
        return viewer[0];
    }

    /** Whoever may not watch learns nothing but that. */
    private static Opened open(ReplayFolder replays, Ticket ticket, int clientVersion) throws IOException {
        Path file = replays.fileOf(ticket.getMatchId());
        ReplayIndex index = Files.exists(file) ? ReplayFile.readIndex(file) : null;
        if (index == null || replays.isExpired(index.endedAtMillis())) {
            throw new RejectedException(RejectReason.NO_SUCH_MATCH, "The match is not over, or its replay is not kept");
        }
        long side = LongStream.of(ticket.getUserId(), ReplayIndex.SPECTATORS)
                .filter(each -> allows(replays, ticket, index, each))
                .findFirst()
                .orElseThrow(Viewers::denied);
        if (!index.settings().takesClient(clientVersion)) {
            throw Refusals.tooOld(clientVersion, index.settings().get(Setting.OLDEST_CLIENT));
        }
        return new Opened(index, side);
    }

    private static boolean allows(ReplayFolder replays, Ticket ticket, ReplayIndex index, long side) {
        return (side == ReplayIndex.SPECTATORS || index.firstTicks().containsKey(side))
                && replays.config
                        .access()
                        .allows(ticket, List.copyOf(index.firstTicks().keySet()), side);
    }

    private <T> void offLoop(Callable<T> work, Consumer<RejectedException> onRefused, Consumer<T> onDone) {
        try {
            reader.execute(() -> {
                try {
                    T value = work.call();
                    loop.execute(() -> finish(value, onRefused, onDone));
                } catch (RejectedException refusal) {
                    loop.execute(() -> onRefused.accept(refusal));
                } catch (Exception | Error e) {
                    LoggerFactory.getLogger("dev.fairtick.Replays")
                            .error("A replay could not be shown error={}", Text.quote(e.toString()));
                    loop.execute(() -> onRefused.accept(damaged()));
                }
            });
        } catch (RejectedExecutionException e) {
            loop.execute(() -> onRefused.accept(Refusals.full("is not keeping up with its replays")));
        }
    }

    private static <T> void finish(T value, Consumer<RejectedException> onRefused, Consumer<T> onDone) {
        try {
            onDone.accept(value);
        } catch (RejectedException refusal) {
            onRefused.accept(refusal);
        } catch (IllegalArgumentException damage) {
            onRefused.accept(damaged());
        }
    }
}
