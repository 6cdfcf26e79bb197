package dev.fairtick.internal.spi;

/** What a studio is told of mistakes that would otherwise pass in silence. */
public final class Mistakes {
    public static final String STALE_OFFSET = "The message is damaged: it uses the offset of a string, vector or"
            + " table from before the builder's last end(). Create those anew for each message";

    public static final String FOREIGN_OPCODE = "The message has the opcode of another table, as which clients"
            + " will read it. Pass the OPCODE of the class whose create or add method you call";

    public static final String OVERWRITTEN = "This message has been written before, and its builder has since begun"
            + " another in its place. Build it again, or give a message that you keep a builder of its own";
    public static final String LEAVERS_SCORE = "A game set the score of a player who has left, which is final after"
            + " onPlayerLeft, so that leaving cannot pay. Ask hasLeft() first";

    public static final String NOT_DEFERRED =
            "A game answered a request after its handler had returned, and so after the library had."
                    + " The answer is dropped: call defer() in the handler";

    public static final String IMPURITY =
            "The usual causes are the wall clock, random numbers other than the match's, static"
                    + " or shared state, iterating over a HashMap or HashSet of objects, Math in place of StrictMath,"
                    + " and rules that changed with no new version(...)";

    private Mistakes() {}
}
