package dev.fairtick.internal.match;

import static dev.fairtick.internal.match.Simulation.require;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.fixture.Note;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Skipped;
import dev.fairtick.internal.control.Welcome;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.support.Messages;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** One user on a bad network, with or without seamless resume. What is in flight when a link is cut is lost. */
final class SimClient {
    final Ticket ticket;
    /** The numbers of the notes that the engine took while the match ran. */
    final List<Integer> accepted = new ArrayList<>();

    final List<FakeLink> links = new ArrayList<>();
    MatchOver over;

    private record Login(FakeLink link, Hello hello, long doneNs) {}

    private final Rig rig;
    private final SplittableRandom random;
    private final long session;
    private final List<Login> logins = new ArrayList<>();
    private final List<byte[]> outgoing = new ArrayList<>();
    private final ArrayDeque<byte[]> toServer = new ArrayDeque<>();
    private FakeLink link;
    private boolean welcomed;
    private boolean started;
    private int transmitted;
    private int everTransmitted;
    private long received;
    private int notesSent;
    private int nextNote;
    private boolean mayHaveMissed;
    private long idleUntilNs;

    SimClient(Rig rig, SplittableRandom random, Ticket ticket) {
        this.rig = rig;
        this.random = random;
        this.ticket = ticket;
        session = random.nextBoolean() ? 0 : random.nextLong() | 1;
        idleUntilNs = rig.nowNs + (random.nextInt(40) == 0 ? 5_000 : random.nextInt(600)) * Rig.MS;
    }

    void act() {
        finishLogins();
        if (over != null || rig.nowNs - idleUntilNs < 0) {
            return;
        }
        int dice = random.nextInt(400);
        if (link == null || (link.rejected != null) || dice < 4) {
            logIn();
        } else if (dice < 12) {
            // Half of the time the server does not learn of the cut.
            if (dice < 8) {
                link.close();
            }
            link = null;
            idle();
        } else if (dice < 16) {
            idle();
        } else {
            talk(dice);
        }
    }

    boolean isSettled() {
        return over != null && logins.isEmpty();
    }

    private void idle() {
        idleUntilNs = rig.nowNs + random.nextInt(2_500) * Rig.MS;
    }

    private void logIn() {
        link = new FakeLink(++rig.logins);
        links.add(link);
        toServer.clear();
        welcomed = false;
        mayHaveMissed |= session == 0;
        long delayMs = random.nextInt(10) == 0 ? random.nextInt(1_500) : 0;
        logins.add(new Login(link, new Hello(session, received, everTransmitted), rig.nowNs + delayMs * Rig.MS));
    }

    private void finishLogins() {
        logins.removeIf(login -> {
            if (rig.nowNs - login.doneNs() < 0) {
                return false;
            }
            try {
                rig.engine.join(login.link(), ticket, login.hello(), rig.nowNs);
            } catch (RejectedException e) {
                require(
                        e.getReason() == RejectReason.REPLACED && login.link() != link,
                        "an honest login was refused: " + e);
            }
            return true;
        });
    }

    private void talk(int dice) {
        for (int count = random.nextInt(12); count > 0 && over == null && !link.inFlight.isEmpty(); count--) {
            receive(link.inFlight.remove());
        }
        welcomed |= session == 0 && link.endpoint != null;
        if (started && dice < 200) {
            short opcode = dice < 17
                    ? ForfeitMatch.OPCODE
                    : dice < 22 ? AppPaused.OPCODE : dice < 70 ? AppResumed.OPCODE : Note.OPCODE;
            outgoing.add(
                    opcode == Note.OPCODE ? Messages.note(notesSent++).sizedByteArray() : LibraryMessages.bare(opcode));
        }
        if (!welcomed) {
            return;
        }
        while (transmitted < outgoing.size()) {
            toServer.add(outgoing.get(transmitted++));
        }
        everTransmitted = Math.max(everTransmitted, transmitted);
        if (dice % 3 == 0) {
            toServer.add(Messages.keepAlive(received, session == 0 ? 0 : 1, 0).sizedByteArray());
        }
        for (int count = random.nextInt(4); count > 0 && link.endpoint != null && !toServer.isEmpty(); count--) {
            deliver(toServer.remove());
        }
    }

    private void deliver(byte[] message) {
        link.endpoint.receive(message, 0, message.length, rig.nowNs);
        if (Opcodes.read(message, 0, message.length) == Note.OPCODE) {
            int number = Note.getRootAsNote(ByteBuffer.wrap(message)).number();
            require(session == 0 || number == accepted.size(), "a resumed input was lost or doubled");
            accepted.add(number);
        }
    }

    private void receive(byte[] message) {
        ByteBuffer bytes = ByteBuffer.wrap(message);
        switch (Opcodes.read(message, 0, message.length)) {
            case Welcome.OPCODE -> {
                Welcome welcome = Welcome.getRootAsWelcome(bytes);
                welcomed = true;
                mayHaveMissed |= !welcome.resumed();
                received = welcome.sent() - 1;
                transmitted = (int) welcome.received();
            }
            case KeepAlive.OPCODE -> {
                received--;
                toServer.add(Messages.keepAlive(
                                0, 0, KeepAlive.getRootAsKeepAlive(bytes).ping())
                        .sizedByteArray());
            }
            case Skipped.OPCODE -> received += Skipped.getRootAsSkipped(bytes).count() - 1;
            case MatchSuccess.OPCODE -> started = true;
            case MatchOver.OPCODE -> over = MatchOver.getRootAsMatchOver(bytes);
            case Note.OPCODE -> {
                int number = Note.getRootAsNote(bytes).number();
                require(
                        mayHaveMissed ? number >= nextNote : number == nextNote,
                        "a message to a client was lost or doubled");
                nextNote = number + 1;
                mayHaveMissed = false;
                started = true;
            }
            default -> {}
        }
        received++;
    }
}
