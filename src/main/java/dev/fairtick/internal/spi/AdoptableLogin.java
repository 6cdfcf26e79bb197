package dev.fairtick.internal.spi;

/** A login at a server that can have matches which began on another. */
public interface AdoptableLogin {
    /** Lets the login into its match only if that has begun already. Returns false if this server adopts no matches. */
    boolean restrictToBegunMatch();
}
