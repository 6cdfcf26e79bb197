package dev.fairtick.testing;

import dev.fairtick.game.GameType;
import dev.fairtick.replay.Replay;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Tells before a deploy whether a build can take over the matches of the one that is running. */
public final class KeptRecordings {
    private static final int NAMED = 5;

    private KeptRecordings() {}

    /**
     * Plays every recording in a folder and below it through this build. They were made in another JVM, so this also
     * finds an order that differs from one to the next, as that of {@code Set.of} does.
     *
     * @param gameTypes those that the build's server has
     * @throws IllegalStateException if there is no recording, or one is damaged, of a version that is missing, or
     *     comes out differently. It names the first few.
     * @throws IOException if the folder cannot be read
     */
    public static void check(Path folder, GameType<?>... gameTypes) throws IOException {
        List<Path> files;
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            files = all.filter(file -> file.toString().endsWith(".ftr"))
                    .sorted()
                    .toList();
        }
        if (files.isEmpty()) {
            throw new IllegalStateException("There is no .ftr file under " + folder.toAbsolutePath());
        }
        List<String> faults = new ArrayList<>();
        for (Path file : files) {
            try {
                Replay replay = Replay.run(file, gameTypes);
                if (replay.getVerdict() == Replay.Verdict.DIFFERS) {
                    faults.add(file + " " + replay);
                }
            } catch (IOException unplayable) {
                faults.add(String.valueOf(unplayable.getMessage()));
            }
        }
        if (!faults.isEmpty()) {
            throw new IllegalStateException("This build could not take over " + faults.size() + " of " + files.size()
                    + " recorded matches:\n" + String.join("\n", faults.subList(0, Math.min(NAMED, faults.size()))));
        }
    }
}
