package dev.fairtick.internal.referee;

/** What became of an event when it was played. */
public enum Ruling {
    TAKEN,
    /** An input that was invalid or out of turn. */
    REFUSED,
    /** An earlier event of its tick had ended the match, or its sender's part in it. */
    TOO_LATE
}
