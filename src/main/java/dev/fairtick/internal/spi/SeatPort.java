package dev.fairtick.internal.spi;

import java.util.Map;

/** What a game can see of one seat and ask of it. */
public interface SeatPort {
    long userId();

    int team();

    Map<String, String> parameters();

    int score();

    void score(int score);

    boolean isConnected();

    boolean isSilent();

    boolean isPaused();

    /** A QuitCode of the protocol. */
    short quitCode();

    /** Negative while unknown. */
    int roundTripMs();

    /** From a state's leaving to the readiness of an input that answers it at once: the round trip and the hold. */
    long lagNs();

    void forfeit();

    void putOutForInput();

    void pause();

    void resume();
}
