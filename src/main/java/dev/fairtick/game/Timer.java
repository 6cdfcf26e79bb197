package dev.fairtick.game;

/** An action that {@link Game#after} or {@link Game#every} has scheduled. */
public final class Timer {
    final Runnable action;
    /** 0 for a timer that fires once. */
    final int periodTicks;

    final long sequence;
    final Quota.Account account;

    long dueGameTick;
    boolean stopped;
    private final Timers owner;

    Timer(Timers owner, long sequence, Quota.Account account, long dueGameTick, int periodTicks, Runnable action) {
        this.account = account;
        this.owner = owner;
        this.sequence = sequence;
        this.dueGameTick = dueGameTick;
        this.periodTicks = periodTicks;
        this.action = action;
    }

    /** Stops the timer, from any hook of its match or from its own action. Does nothing if it has stopped already. */
    public void cancel() {
        owner.cancel(this);
    }
}
