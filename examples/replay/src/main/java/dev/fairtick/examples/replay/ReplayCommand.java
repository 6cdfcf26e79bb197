package dev.fairtick.examples.replay;

import dev.fairtick.examples.arena.Arena;
import dev.fairtick.examples.cards.HighCard;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.replay.Replay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Checks a recording of any example. */
@Command(
        name = "examples/run replay",
        mixinStandardHelpOptions = true,
        description = "Exits 0 only for a whole recording that its game's code confirms.")
public final class ReplayCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", description = "A recording.")
    Path file = Path.of("");

    public static void main(String[] arguments) {
        Commands.run(new ReplayCommand(), arguments);
    }

    @Override
    public Integer call() throws IOException {
        Replay replay = Replay.run(
                file, System.out::println, ScoreRace.rules().build(), Arena.TYPE, Arena.UNEQUALIZED, HighCard.TYPE);
        System.out.println(replay);
        return replay.getVerdict() == Replay.Verdict.CONFIRMED ? 0 : 1;
    }
}
