package dev.fairtick.internal.viewing;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ReplayAction;
import dev.fairtick.internal.control.ReplayControl;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.session.SessionListener;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import dev.fairtick.protocol.ReplayStatus;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Plays one replay to one user, at the place and speed that they choose. For the loop's thread. */
final class Viewer implements SessionListener {
    private static final MessageType<ReplayControl> CONTROL = MessageType.of(ReplayControl.class);
    private static final MessageType<ReplayStatus> STATUS = MessageType.of(ReplayStatus.class);
    private static final int USUAL_SPEED = 1_000;
    private static final int TOP_SPEED = 16_000;
    private static final long STATUS_NS = 500_000_000;
    private static final long READ_AHEAD_NS = 100_000_000;

    /** Of the seeks that come within this time, only the last is made. */
    private static final long BETWEEN_JUMPS_NS = 50_000_000;

    /**
     * Reads a block up to a tick on another thread, and answers on the loop: with null if the viewer may not see that
     * side.
     */
    interface Source {
        void read(long side, int block, int tick, Consumer<@Nullable Block> onRead);
    }

    final String matchId;
    final PlayerSession session;

    private final ReplayIndex index;
    private final Rules rules;
    private final Source source;
    private final Verifier verifier;
    private final MessageBuilder out = new MessageBuilder();
    private @Nullable Block block;
    private int blockNumber;
    private long side;
    private double tick;
    private int speed = USUAL_SPEED;
    private boolean isPaused;
    private long wantedSide;
    private int wantedTick;
    private boolean wantsJump = true;
    private boolean isReading;
    private boolean owesStatus;
    private long ranAtNs;
    private long jumpedAtNs;
    private long statusAtNs;

    Viewer(
            String matchId,
            ReplayIndex index,
            long side,
            Source source,
            Verifier verifier,
            BiFunction<Rules, SessionListener, PlayerSession> sessions,
            long nowNs) {
        this.matchId = matchId;
        this.index = index;
        this.source = source;
        this.verifier = verifier;
        this.side = side;
        rules = index.rules();
        session = sessions.apply(rules, this);
        wantedSide = side;
        wantedTick = index.firstTickOf(side);
        ranAtNs = nowNs;
        jumpedAtNs = nowNs - BETWEEN_JUMPS_NS;
    }

    /** The stamp is the last status that the client has had, perhaps from a server that is gone, or empty. */
    void connect(Link link, ResumeRequest request, byte[] stamp, long nowNs) {
        if (!session.refuseIfOvertaken(link, request, nowNs)) {
            if (!session.canResume() && STATUS.verify(verifier, stamp, 0, stamp.length)) {
                goOnFrom(STATUS.read(stamp));
            }
            if (!session.connect(link, request)) {
                want(wantedSide, position());
            }
            session.heard(nowNs);
            session.flush(nowNs);
        }
    }

    void run(long nowNs) {
        long passedNs = nowNs - ranAtNs;
        ranAtNs = nowNs;
        if (!session.isConnected()) {
            return;
        }
        try {
            if (wantsJump && !isReading && nowNs - jumpedAtNs >= BETWEEN_JUMPS_NS) {
                jumpedAtNs = nowNs;
                jump(wantedSide, wantedTick);
            } else if (!wantsJump && block != null) {
                play(block, passedNs);
            }
        } catch (IllegalArgumentException damage) {
            session.reject(Viewers.damaged());
        }
        if (block != null && !wantsJump && (owesStatus || (isPlaying() && nowNs - statusAtNs >= STATUS_NS))) {
            owesStatus = false;
            statusAtNs = nowNs;
            float shown = isPlaying() ? (float) speed / USUAL_SPEED : 0;
            session.send(out.end(ReplayStatus.createReplayStatus(
                    out, ReplayStatus.OPCODE, (int) tick, index.lastTick(), shown, side)));
        }
        session.flush(nowNs);
    }

    @Override
    public boolean onMessage(int opcode, byte[] bytes, int from, int length, long nowNs) {
        if (opcode == AppPaused.OPCODE || opcode == AppResumed.OPCODE) {
            isPaused = opcode == AppPaused.OPCODE;
            speed = !isPaused && speed == 0 ? USUAL_SPEED : speed;
        } else if (opcode != ReplayControl.OPCODE) {
            return false;
        } else {
            Refusals.requireWellFormed(CONTROL, verifier, bytes, from, length);
            obey(CONTROL.read(Arrays.copyOfRange(bytes, from, from + length)));
        }
        owesStatus = true;
        return true;
    }

    @Override
    public boolean isSpectator() {
        return true;
    }

    private void obey(ReplayControl control) {
        long value = control.value();
        switch (control.action()) {
            case ReplayAction.SPEED -> setSpeed(value);
            case ReplayAction.SEEK -> want(wantedSide, value);
            case ReplayAction.SIDE -> want(value, position());
            default -> throw new RejectedException(RejectReason.PROTOCOL_ERROR, "No such action on a replay");
        }
    }

    private int position() {
        return wantsJump ? wantedTick : (int) tick;
    }

    private void goOnFrom(ReplayStatus status) {
        want(status.side(), status.tick());
        // At the end it stands still whatever its speed.
        setSpeed(status.tick() < index.lastTick() ? Math.round(status.speed() * USUAL_SPEED) : USUAL_SPEED);
    }

    private void setSpeed(long thousandths) {
        speed = (int) Math.max(0, Math.min(TOP_SPEED, thousandths));
    }

    private void want(long nextSide, long nextTick) {
        wantedSide = nextSide;
        wantedTick = (int) Math.max(0, Math.min(index.lastTick(), nextTick));
        wantsJump = true;
    }

    private boolean isPlaying() {
        return !isPaused && speed > 0 && tick < index.lastTick();
    }

    private void play(Block current, long passedNs) {
        double ticksPerNs = (double) speed / USUAL_SPEED / rules.settings().tickNs();
        boolean isLast = blockNumber + 1 == index.blockTicks().size();
        // It waits for a block that is slow to come.
        int most = isLast ? index.lastTick() : index.blockTicks().get(blockNumber + 1);
        if (isPlaying()) {
            tick = Math.min(most, tick + passedNs * ticksPerNs);
            owesStatus |= !isPlaying();
        }
        while (current.nextTick() <= tick) {
            send(current.next());
        }
        if (!isLast
                && !isReading
                && current.nextTick() == Integer.MAX_VALUE
                && tick + READ_AHEAD_NS * ticksPerNs >= most) {
            read(side, blockNumber + 1, -1, next -> {
                if (next == null) {
                    session.reject(Viewers.denied());
                } else if (current.keyFrame.isEmpty()) {
                    next.keyFrame.forEach(this::send);
                }
                block = next;
                blockNumber++;
            });
        }
    }

    private void jump(long toSide, int toTick) {
        read(toSide, index.blockAt(toTick), toTick, found -> {
            if (toSide != wantedSide || toTick != wantedTick) {
                return;
            } else if (found == null) {
                // It stays on its side, and still goes where it was sent.
                wantedSide = side;
                wantsJump = block == null || toTick != (int) tick;
            } else {
                side = toSide;
                tick = toTick;
                block = found;
                blockNumber = index.blockAt(toTick);
                wantsJump = false;
                found.keyFrame.forEach(this::send);
            }
            owesStatus = true;
        });
    }

    private void read(long ofSide, int number, int toTick, Consumer<@Nullable Block> onRead) {
        isReading = true;
        source.read(ofSide, number, toTick, found -> {
            isReading = false;
            onRead.accept(found);
        });
    }

    private void send(byte[] message) {
        session.send(rules.replaceableKind(Opcodes.read(message, 0, message.length)), message, 0, message.length);
    }
}
