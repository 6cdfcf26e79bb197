package dev.fairtick.internal.admin;

import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.platform.NioPoller;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Looks through a folder of recordings for someone's matches. Each question takes a search a little further, so one that
 * nobody waits for costs nothing, and no index has to be kept. It blocks, and is for one thread.
 */
final class RecordingSearch {
    private static final int MOST_SEARCHES = 4;
    private static final int MOST_FOUND = 200;
    private static final long STEP_NS = 700_000_000;

    record Found(String id, String gameType, Instant startedAt, String userId, String name) {}

    private static final class Search {
        final DirectoryStream<Path> folder;
        final Iterator<Path> files;

        /** The newest first. */
        final TreeSet<Found> found = new TreeSet<>(Comparator.comparing(Found::startedAt)
                .reversed()
                .thenComparing(Found::id)
                .thenComparing(Found::userId));

        int searched;
        int unreadable;
        boolean hasOlder;

        @SuppressWarnings("StreamResourceLeak") // It is closed when the search ends, or gives way to a newer one.
        Search(Path recordings) throws IOException {
            folder = Files.newDirectoryStream(recordings, "*.ftr");
            files = folder.iterator();
        }
    }

    private final @Nullable Path recordings;

    /** The oldest first. */
    private final Map<Person, Search> open = new LinkedHashMap<>();

    RecordingSearch(@Nullable Path recordings) {
        this.recordings = recordings;
    }

    /** All that is found so far. The question after the last answer begins anew. */
    HttpResponse ask(Person person) {
        if (recordings == null) {
            return Json.problem(404, "This server keeps no recordings of finished matches: see recordTo");
        }
        Search search = open.remove(person);
        try {
            search = search != null ? search : new Search(recordings);
            Pace pace = new Pace();
            for (long beganNs = System.nanoTime(); search.files.hasNext() && System.nanoTime() - beganNs < STEP_NS; ) {
                look(search, search.files.next(), person, pace);
            }
            boolean isDone = !search.files.hasNext();
            if (!isDone) {
                keep(person, search);
            }
            return Json.response(
                    200,
                    Json.object(
                            "matches",
                            search.found,
                            "searched",
                            search.searched,
                            "unreadable",
                            search.unreadable,
                            "hasOlder",
                            search.hasOlder,
                            "isDone",
                            isDone));
        } catch (IOException | DirectoryIteratorException e) {
            return Json.problem(500, "The recordings cannot be listed: " + e.getMessage());
        } finally {
            if (search != null && !open.containsKey(person)) {
                NioPoller.closeQuietly(search.folder);
            }
        }
    }

    /** Call it on its thread. */
    void close() {
        open.values().forEach(search -> NioPoller.closeQuietly(search.folder));
        open.clear();
    }

    private void keep(Person person, Search search) {
        open.put(person, search);
        if (open.size() > MOST_SEARCHES) {
            Iterator<Search> oldest = open.values().iterator();
            NioPoller.closeQuietly(oldest.next().folder);
            oldest.remove();
        }
    }

    private static void look(Search search, Path file, Person person, Pace pace) {
        search.searched++;
        try (RecordingReader reader = RecordingReader.open(file)) {
            MatchSetup setup = reader.setup();
            Consumer<Entrant> offer = entrant -> {
                if (person.is(entrant)) {
                    add(search, setup, entrant);
                }
            };
            if (person.fits(setup.matchId())) {
                setup.entrants().stream().limit(1).forEach(first -> add(search, setup, first));
            }
            setup.entrants().forEach(offer);
            setup.noShows().forEach(offer);
            // Only an open match has players whom its header lacks.
            for (RecordingReader.Tick tick = setup.settings().isOpen() ? reader.nextTick() : null;
                    tick != null;
                    tick = reader.nextTick()) {
                tick.joiners().forEach(offer);
                pace.restIfDue();
            }
        } catch (IOException damagedOrGone) {
            search.unreadable++;
        }
        pace.restIfDue();
    }

    private static void add(Search search, MatchSetup setup, Entrant entrant) {
        search.found.add(new Found(
                setup.matchId(),
                setup.gameType(),
                Instant.ofEpochMilli(setup.startedAtMillis()),
                Long.toString(entrant.userId()),
                entrant.parameters().getOrDefault(Person.NAME, "")));
        if (search.found.size() > MOST_FOUND) {
            search.found.pollLast();
            search.hasOlder = true;
        }
    }
}
