package dev.fairtick.internal.admin;

import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.Rules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Finds a finished match's recording, and has it replayed, one match at a time. It blocks, and is for one thread. */
final class Disputes {
    private static final int KEPT = 4;

    /** No thread can be stopped by force, so past this many that are stuck, no game is run. */
    private static final int MOST_STUCK = 2;

    /** A file with no result that has changed this lately may be about to get one. */
    private static final long STILL_WRITTEN_MS = 3_000;

    /** And until it is this old, its match may be going on at another server, whose disk cut it short. */
    private static final long MAY_GO_ON_MS = TimeUnit.DAYS.toMillis(1);

    private static final long QUICK_REPLAY_MS = 300;

    private record Version(Path file, long size, FileTime changedAt) {}

    private final @Nullable Path folder;
    private final List<Rules> gameTypes;
    private final Clock clock;
    private final List<Dispute> stuck = new ArrayList<>();

    /** The oldest first. */
    private final Map<Version, Dispute> known = new LinkedHashMap<>();

    private volatile @Nullable Dispute replaying;

    Disputes(@Nullable Path folder, List<Rules> gameTypes, Clock clock) {
        this.clock = clock;
        this.folder = folder;
        this.gameTypes = gameTypes;
    }

    /** Answers with the verdict, or with a page of events. */
    HttpResponse ask(HttpRequest request, boolean forEvents) {
        if (folder == null) {
            return Json.problem(
                    404,
                    "No such match is running on this server, and it keeps no recordings of finished ones: see recordTo");
        }
        try {
            Path file = newestOf(request.parameter("id"), folder);
            if (file == null) {
                return Json.problem(
                        404, "No such match is running on this server, and none of that id has a recording here");
            }
            Dispute dispute = disputeOf(file);
            if (dispute == null || !dispute.awaitEnd(QUICK_REPLAY_MS)) {
                return Json.response(
                        202,
                        Json.object(
                                "progress",
                                dispute == null ? "Another replay is under way" : "Replaying tick " + dispute.tick()));
            } else if (isUnfinishedWithin(dispute, STILL_WRITTEN_MS)) {
                return Json.response(
                        202,
                        Json.object("progress", "The recording has no result yet, and may still be being written"));
            }
            return Json.response(
                    200,
                    forEvents
                            ? new EventPage(dispute, request, !isUnfinishedWithin(dispute, MAY_GO_ON_MS)).read()
                            : dispute.toJson(Person.of(request.parameter("user"))));
        } catch (IOException e) {
            return Json.problem(500, "The recording cannot be read: " + e.getMessage());
        }
    }

    /** For any thread. */
    void close() {
        Dispute current = replaying;
        if (current != null) {
            current.abandon();
        }
    }

    private boolean isUnfinishedWithin(Dispute dispute, long millis) throws IOException {
        return dispute.isUnfinished()
                && clock.epochMillis() - Files.getLastModifiedTime(dispute.file).toMillis() < millis;
    }

    /** Null while another match is being replayed. */
    private @Nullable Dispute disputeOf(Path file) throws IOException {
        Version version = new Version(file, Files.size(file), Files.getLastModifiedTime(file));
        Dispute current = replaying;
        if (!known.containsKey(version) && (current == null || current.awaitEnd(QUICK_REPLAY_MS))) {
            Dispute next = new Dispute(file, gameTypes, clock);
            if (current != null) {
                stuck.add(current);
            }
            stuck.removeIf(earlier -> !earlier.isStuck());
            known.put(version, next);
            replaying = next;
            next.begin(stuck.size() < MOST_STUCK);
            if (known.size() > KEPT) {
                known.remove(known.keySet().iterator().next());
            }
        }
        return known.get(version);
    }

    /** An id can have several in development, and ids that differ only in odd characters have like names. */
    private static @Nullable Path newestOf(String matchId, Path folder) throws IOException {
        Path newest = null;
        long newestMillis = Long.MIN_VALUE;
        IOException damage = null;
        for (Path file : Recorder.candidatesFor(matchId, folder)) {
            try {
                MatchSetup setup = RecordingReader.setupOf(file);
                if (setup.matchId().equals(matchId) && setup.startedAtMillis() > newestMillis) {
                    newest = file;
                    newestMillis = setup.startedAtMillis();
                }
            } catch (IOException e) {
                damage = e;
            }
        }
        if (newest == null && damage != null) {
            throw damage;
        }
        return newest;
    }
}
