package dev.fairtick.examples.bench;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Times what one bot sees, and paces what it does. */
public final class Probe {
    private final Swarm swarm;
    private boolean playing;
    private volatile long stateAtNs;
    private final AtomicLong states = new AtomicLong();
    private boolean inputOpen;
    private long inputAtNs;

    Probe(Swarm swarm) {
        this.swarm = swarm;
    }

    /** Call it for the one message that the game sends every tick. */
    public void sawState() {
        long nowNs = System.nanoTime();
        if (playing) {
            swarm.gaps.recordValue(nowNs - stateAtNs);
        } else {
            swarm.playing.incrementAndGet();
        }
        playing = true;
        stateAtNs = nowNs;
        states.incrementAndGet();
    }

    long states() {
        return states.get();
    }

    boolean sawStateAfter(long atNs) {
        return stateAtNs - atNs > 0;
    }

    /**
     * Repeats an action on a thread other than the handlers', at a phase of this bot's own. Input sent from a state's
     * handler would always wait a whole tick, and reach the server in bunches.
     */
    public void every(Duration period, Runnable action) {
        swarm.repeat(period, action);
    }

    public synchronized void sentInput() {
        inputOpen = true;
        inputAtNs = System.nanoTime();
    }

    /** Does nothing unless an input is outstanding. */
    public synchronized void sawInputTakeEffect() {
        if (inputOpen) {
            swarm.delays.recordValue(System.nanoTime() - inputAtNs);
        }
        inputOpen = false;
    }
}
