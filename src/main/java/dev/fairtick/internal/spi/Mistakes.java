package dev.fairtick.internal.spi;

import java.util.Arrays;

/** What a studio is told of mistakes that would otherwise pass in silence. */
public final class Mistakes {
    public static final String KEPT_MESSAGE =
            "A message was read out of bounds. The usual cause is a message that was kept"
                    + " after its handler returned, which on a server turns into the next one, from any player."
                    + " Keep MessageHandler.keep(message) instead";

    public static final String STALE_OFFSET =
            "A game wrote a damaged message: it uses the offset of a string, vector or"
                    + " table from before the builder's last end(). Create those anew for each message";

    public static final String FOREIGN_OPCODE =
            "A game wrote a message with the opcode of another table, as which clients"
                    + " will read it. Pass the OPCODE of the class whose create or add method you call";

    public static final String OVERWRITTEN = "A game wrote the result of an end() after its builder had begun another"
            + " message, so a server would send that one. Write each message before you begin the next, or use two builders";

    public static final String NOT_DEFERRED =
            "A game answered a request after its handler had returned, and so after the library had."
                    + " The answer is dropped: call defer() in the handler";
    public static final String FIGURE_NAME =
            "A game's figure is dropped: a match can use 32 names, of 1 to 128 characters each";
    public static final String IMPURITY =
            "The usual causes are the wall clock, random numbers other than the match's, static"
                    + " or shared state, iterating over a HashMap or HashSet of objects, Math in place of StrictMath, a message or"
                    + " a ByteBuffer of one that was kept after its handler returned, and rules that changed with no new version(...)";

    private Mistakes() {}

    public static boolean looksLikeKeptMessage(Throwable thrown) {
        return thrown instanceof IndexOutOfBoundsException
                && Arrays.stream(thrown.getStackTrace())
                        .limit(8)
                        .anyMatch(frame -> frame.getClassName().equals("java.nio.Buffer"));
    }
}
