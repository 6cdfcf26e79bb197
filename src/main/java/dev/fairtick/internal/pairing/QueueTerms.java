package dev.fairtick.internal.pairing;

import dev.fairtick.internal.spi.QueueRules;
import dev.fairtick.internal.spi.QueueSetting;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Text;
import dev.fairtick.lobby.Pairing;

/** What a match of one queue must be like: the queue's rules, with the defaults that follow from its game type. */
public final class QueueTerms {
    private static final int FEWER_AFTER_MS = 10_000;
    private static final int MEETINGS_FOR_STAKES = 3;

    public final QueueRules<Pairing> queue;
    public final Rules game;
    public final int seats;
    /** With no teams declared, all are on one. */
    public final int teams;

    public final int teamSize;
    public final int mostInParty;
    public final long roundTripNs;
    public final long acceptNs;

    final boolean hasTeams;
    final boolean hasBots;
    final int least;
    /** The wait after which a match need not be full. */
    final long shortAfterNs;

    final int ratingGap;
    final int meetings;
    final int pointsPerSecond;

    /** Throws {@link IllegalStateException} if the two do not go together. */
    public QueueTerms(QueueRules<Pairing> queue, Rules game) {
        this.queue = queue;
        this.game = game;
        Settings settings = game.settings();
        hasTeams = settings.is(Setting.TEAMS);
        hasBots = settings.is(Setting.BOTS);
        seats = settings.get(Setting.MOST_PLAYERS);
        least = settings.get(Setting.LEAST_PLAYERS);
        teams = hasTeams ? settings.get(Setting.TEAMS) : 1;
        teamSize = seats / teams;
        mostInParty = queue.get(QueueSetting.PARTY, hasTeams || settings.isOpen() ? teamSize : 1);
        roundTripNs = nanos(QueueSetting.ROUND_TRIP_MS, Long.MAX_VALUE);
        acceptNs = nanos(QueueSetting.ACCEPT_MS, 0);
        shortAfterNs = hasBots
                ? nanos(QueueSetting.BOTS_AFTER_MS, settings.isOpen() ? 0 : Long.MAX_VALUE)
                : nanos(QueueSetting.FEWER_AFTER_MS, settings.isOpen() ? 0 : FEWER_AFTER_MS * 1_000_000L);
        ratingGap = queue.get(QueueSetting.RATING_GAP, Integer.MAX_VALUE);
        meetings = queue.get(QueueSetting.MEETINGS, queue.stake() > 0 ? MEETINGS_FOR_STAKES : Integer.MAX_VALUE);
        pointsPerSecond = queue.get(QueueSetting.POINTS_PER_SECOND, 5);
        refuseIf(
                !hasBots && queue.settings().containsKey(QueueSetting.BOTS_AFTER_MS),
                "has botsAfter, but its game type has no bots");
        refuseIf(
                hasBots && queue.settings().containsKey(QueueSetting.FEWER_AFTER_MS),
                "has a game type with bots, so call botsAfter in place of fewerAfter");
        refuseIf(
                settings.isOpen() && acceptNs > 0, "has acceptWithin, but its game type is open, and waits for nobody");
        refuseIf(mostInParty > teamSize, "cannot seat a party of more than " + teamSize);
        refuseIf(
                settings.isOpen() && queue.stake() > 0,
                "has a stake, but its game type is open: a result could come before a latecomer's stake was taken");
    }

    private long nanos(QueueSetting setting, long otherwise) {
        return queue.settings().containsKey(setting) ? queue.get(setting, 0) * 1_000_000L : otherwise;
    }

    private void refuseIf(boolean contradicts, String why) {
        if (contradicts) {
            throw new IllegalStateException("The queue " + Text.quote(queue.name()) + " " + why);
        }
    }
}
