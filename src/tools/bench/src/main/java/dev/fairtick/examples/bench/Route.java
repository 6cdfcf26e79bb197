package dev.fairtick.examples.bench;

/**
 * One player's way to the server, and how they cheat on it.
 *
 * @param lateMs how much later than its other messages the player's pongs leave
 * @param acknowledgesLate whether its acknowledgements are as late, which is what a thorough cheat does
 */
record Route(int roundTripMs, int lateMs, boolean acknowledgesLate) {
    static Route honest(int roundTripMs) {
        return new Route(roundTripMs, 0, false);
    }
}
