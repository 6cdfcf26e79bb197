package dev.fairtick.examples.bench;

/** Times what one bot sees. */
public final class Probe {
    private final Swarm swarm;
    private boolean playing;
    private long stateAtNs;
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
    }

    public void sentInput() {
        inputOpen = true;
        inputAtNs = System.nanoTime();
    }

    /** Does nothing unless an input is outstanding. */
    public void sawInputTakeEffect() {
        if (inputOpen) {
            swarm.delays.recordValue(System.nanoTime() - inputAtNs);
        }
        inputOpen = false;
    }
}
