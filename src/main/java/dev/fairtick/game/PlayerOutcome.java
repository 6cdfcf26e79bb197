package dev.fairtick.game;

/** What a match's end means for one player. */
public enum PlayerOutcome {
    /** The game named them a winner, or their side scored best, or it was the last that stayed. */
    WON,
    /** Their side shares the first place, or had no rival. */
    DREW,
    /** Another side won or drew. So it is for anyone who left a match that others finished. */
    LOST,
    /** The match has no winner and no loser: it never started, was cut short through no player's doing, or all left. */
    REFUND
}
