package dev.fairtick.examples.scorerace;

import dev.fairtick.auth.Ticket;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Stands in for a matchmaker: prints one signed ticket. */
@Command(name = "examples/run ticket", mixinStandardHelpOptions = true, sortOptions = false)
public final class TicketCommand implements Runnable {
    @Option(names = "--secret", required = true, description = "The server's --secret.")
    String secret = "";

    @Option(names = "--match", required = true, description = "The match id.")
    String matchId = "";

    @Option(names = "--user", required = true, description = "The bearer's user id.")
    long userId;

    @Option(names = "--roster", required = true, split = ",", description = "Every player's user id.")
    long[] roster = {};

    public static void main(String[] arguments) {
        Commands.run(new TicketCommand(), arguments);
    }

    @Override
    public void run() {
        System.out.println(Commands.tickets(secret)
                .sign(Ticket.builder(matchId, userId).roster(roster).build()));
    }
}
