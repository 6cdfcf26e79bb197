package dev.fairtick.simulation;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Move;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.protocol.OpponentResumed;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.support.Messages;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** One user's device and app. It keeps what the app saw, and fails on a message that is out of order. */
abstract class SimUser {
    final Ticket ticket;
    final Route route;
    final SimProcess process;
    final List<ConnectionEvent> events = new ArrayList<>();
    /** When each note was sent, by its number. */
    final List<Long> sentAtMs = new ArrayList<>();

    final List<Long> stateAtMs = new ArrayList<>();
    final List<Integer> opcodes = new ArrayList<>();
    /** Every state that it has seen. */
    final List<SimGame.Moment> seen = new ArrayList<>();
    /** What the server's name resolves to. */
    InetAddress[] addresses;

    String token;
    MatchSuccess start;
    MatchOver over;
    Throwable failure;
    State state;
    long startedAtMs;
    long overAtMs;
    boolean paused;
    /** Whether it has stopped for good. */
    boolean gone;

    protected final SimTime time;
    protected final Scene scene;
    protected final SimPoller poller;

    private final Set<Long> away = new HashSet<>();
    private int nextNote;
    private boolean isOffline;
    private boolean mayHaveMissed;

    SimUser(Scene scene, Ticket ticket, int device) {
        this.scene = scene;
        this.ticket = ticket;
        time = scene.time;
        token = scene.host.sign(ticket);
        addresses = scene.addresses();
        route = new Route(time, scene.random, device);
        process = new SimProcess(time, scene.newClock());
        poller = new SimPoller(time, process, route, scene);
    }

    abstract void join();

    /** Returns false if the client would not take it. */
    abstract boolean send(MessageBuilder message);

    abstract void sendPause(boolean pause);

    abstract void forfeit();

    abstract void reconnect();

    /** As the classic client's app does, it acts only while it knows of no pause. */
    void act() {
        boolean locked = start == null || paused || (start.pausesOnAbsence() && (isOffline || !away.isEmpty()));
        if (!locked) {
            sendNote();
        }
    }

    void sendNote() {
        if (send(Messages.note(sentAtMs.size()))) {
            sentAtMs.add(time.nowMs());
        }
    }

    void setPaused(boolean pause) {
        paused = pause;
        sendPause(pause);
    }

    /** The device dies, and the server may not notice. */
    void vanish(boolean serverLearns) {
        gone = true;
        process.kill();
        route.cut(false, serverLearns);
    }

    boolean isDone() {
        return over != null || failure != null || gone;
    }

    /** Calls the action at this interval until the user is done. */
    void every(long periodMs, Runnable action) {
        process.after(periodMs, () -> {
            if (!isDone()) {
                action.run();
                every(periodMs, action);
            }
        });
    }

    @Override
    public String toString() {
        return getClass().getSimpleName() + " " + ticket.getUserId() + " of " + ticket.getMatchId() + " " + events;
    }

    void onEvent(ConnectionEvent event) {
        events.add(event);
        isOffline = event == ConnectionEvent.LOST;
        if (event == ConnectionEvent.RESYNCED || event == ConnectionEvent.CONNECTED) {
            mayHaveMissed = true;
            away.clear();
        }
    }

    void onMessage(int opcode, Table message) {
        if (opcode != Chat.OPCODE
                && opcode != State.OPCODE
                && opcode != Note.OPCODE
                && opcode != Add.OPCODE
                && opcode != Move.OPCODE) {
            opcodes.add(opcode);
        }
        if (message instanceof State next) {
            require(state == null || next.tick() > state.tick(), "a state went back");
            state = next;
            stateAtMs.add(time.nowMs());
            seen.add(new SimGame.Moment(next.tick(), next.gameTick(), next.score()));
        } else if (message instanceof Note note) {
            require(
                    mayHaveMissed ? note.number() >= nextNote : note.number() == nextNote,
                    "a message was lost or doubled");
            nextNote = note.number() + 1;
            mayHaveMissed = false;
        } else if (message instanceof MatchSuccess success) {
            require(
                    start == null || start.seedHashAsByteBuffer().equals(success.seedHashAsByteBuffer()),
                    "the seed changed");
            startedAtMs = start == null ? time.nowMs() : startedAtMs;
            start = success;
        } else if (message instanceof Chat greeting && ticket.isSpectator()) {
            require(greeting.chatId() == ticket.getUserId(), "another's greeting came");
        } else if (message instanceof MatchOver end) {
            over = end;
            overAtMs = time.nowMs();
        } else if (message instanceof OpponentPaused notice) {
            away.add(notice.userId());
        } else if (message instanceof OpponentConnectionStatus notice) {
            away.add(notice.userId());
        } else if (message instanceof OpponentResumed notice) {
            away.remove(notice.userId());
        } else if (message instanceof PlayerReconnected notice) {
            away.remove(notice.playerReconnectedUserId());
        }
    }

    /** The client swallows what a handler throws, so the failure is thrown from the clock. */
    void require(boolean holds, String otherwise) {
        if (!holds) {
            time.after(0, () -> {
                throw new AssertionError(otherwise + " for " + this);
            });
        }
    }

    static final List<MessageType<?>> HEARD = Stream.of(
                    State.class,
                    Note.class,
                    Add.class,
                    Move.class,
                    Chat.class,
                    MatchSuccess.class,
                    MatchOver.class,
                    OpponentPaused.class,
                    OpponentConnectionStatus.class,
                    OpponentResumed.class,
                    PlayerReconnected.class)
            .<MessageType<?>>map(type -> MessageType.of(type))
            .toList();
}
