package $package;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.testing.TestMatch;
import org.junit.jupiter.api.Test;

class CoinRushTest {
    @Test
    void aCheatsLongStepIsAnOrdinaryOne() {
        TestMatch<CoinRush> match = TestMatch.builder(CoinRush.TYPE).players(2).start();
        int before = match.getPlayer(1).getLast(View.class).runners(0).x();

        match.getPlayer(1).send(Step.of(new MessageBuilder(), (byte) 100, (byte) 0));
        match.step();

        assertEquals(
                before + CoinRush.SPEED,
                match.getPlayer(1).getLast(View.class).runners(0).x());
    }

    @Test
    void theBotBeatsAPlayerWhoStandsStill() {
        TestMatch<CoinRush> match =
                TestMatch.builder(CoinRush.TYPE).players(1).seed(7).start();
        match.step(CoinRush.LENGTH);

        assertEquals(PlayerOutcome.LOST, match.getResult().getPlayer(1).getOutcome());
        // It fails if the rules read a clock, or anything else that a rebuild after a crash would lack.
        match.checkReplay();
    }
}
