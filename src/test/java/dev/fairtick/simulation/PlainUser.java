package dev.fairtick.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLEngine;

/** A user of the least client that the protocol allows, with neither resume nor pings, in any framing. */
final class PlainUser extends SimUser {
    /** The classic client gives up on a server that is silent for this long. */
    private static final long SILENCE_MS = 2_000;

    private static final long OPENING_MS = 5_000;
    private static final MessageType<Rejected> REJECTED = MessageType.of(Rejected.class);

    enum Style {
        CLASSIC,
        STREAM,
        WEBSOCKET
    }

    final List<RejectReason> refusals = new ArrayList<>();
    final Style style;
    /** Whether it sends keep-alives, and comes back by itself. */
    boolean alive = true;

    private Line line;
    private int address;
    private boolean wasSeated = true;

    PlainUser(Scene scene, Ticket ticket, int device, Style style) {
        super(scene, ticket, device);
        this.style = style;
    }

    @Override
    void join() {
        poller.run(() -> {
            poller.poll();
            poller.await(3_600_000 * SimTime.MS, true);
        });
        reconnect();
        every(500, () -> {
            if (alive && (line == null || time.nowMs() > line.deadlineMs)) {
                reconnect();
            } else if (alive) {
                send(Messages.keepAlive(0, 0, 0));
            }
        });
    }

    @Override
    boolean send(MessageBuilder message) {
        boolean open = line != null && line.open;
        if (open) {
            line.send(message.sizedByteArray());
        }
        return open;
    }

    @Override
    void sendPause(boolean pause) {
        send(Messages.withOpcode(pause ? AppPaused.OPCODE : AppResumed.OPCODE));
    }

    @Override
    void forfeit() {
        send(Messages.withOpcode(ForfeitMatch.OPCODE));
    }

    @Override
    void reconnect() {
        drop();
        try {
            line = new Line();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** All but the last byte of a message in the stream framing. */
    void sendUnfinished(int bytes) {
        line.write(Arrays.copyOf(Frames.stream(new byte[bytes]), bytes + 3));
    }

    void drop() {
        if (line != null) {
            line.socket.close();
            line = null;
        }
    }

    /** As through a load balancer, which stays with a server that works. */
    private InetAddress nextAddress() {
        address += wasSeated ? 0 : 1;
        wasSeated = false;
        return addresses[address % addresses.length];
    }

    private void take(byte[] message) {
        int opcode = Opcodes.read(message, 0, message.length);
        wasSeated = opcode != Rejected.OPCODE && (wasSeated || opcode != KeepAlive.OPCODE);
        if (opcode == Rejected.OPCODE) {
            Rejected rejected = REJECTED.read(message);
            refusals.add(RejectReason.values()[rejected.reason()]);
            failure =
                    rejected.retry() ? null : new RejectedException(refusals.get(refusals.size() - 1), rejected.text());
        }
        HEARD.stream().filter(type -> type.opcode() == opcode).forEach(type -> onMessage(opcode, type.read(message)));
        if (opcode == Rejected.OPCODE || opcode == MatchOver.OPCODE) {
            drop();
        }
    }

    /** One connection. */
    private final class Line implements Channel.Handler, Wire.Listener {
        final Channel channel = poller.connect(new InetSocketAddress(nextAddress(), SimServer.PORT));
        final Socket socket;
        final Wire wire;
        final ByteQueue unparsed = new ByteQueue();
        long deadlineMs = time.nowMs() + OPENING_MS;
        boolean connected;
        boolean open;

        Line() throws IOException {
            socket = new Socket(
                    channel, this, bytes -> deadlineMs = time.nowMs() + (start == null ? OPENING_MS : SILENCE_MS));
            wire = new Wire(socket, scene.scratch, scene.host.hasTls ? hello -> newEngine() : null, this);
        }

        @Override
        public void onReady(boolean readable, boolean writable) {
            try {
                if (writable && connected) {
                    socket.sendLeftovers();
                } else if (writable && channel.finishConnect()) {
                    connected = true;
                    if (scene.host.hasTls) {
                        wire.continueHandshake();
                    } else {
                        onSecure();
                    }
                }
                if (readable) {
                    wire.read();
                }
            } catch (IOException e) {
                drop();
            }
        }

        @Override
        public void onHandshakeTask() throws IOException {
            wire.runHandshakeTasks();
            wire.continueHandshake();
        }

        @Override
        public void onSecure() {
            if (style != Style.CLASSIC) {
                write(Frames.ascii(style == Style.STREAM ? "FTK1" : Frames.UPGRADE));
            }
            if (style != Style.WEBSOCKET) {
                logIn();
            }
        }

        @Override
        public void onPlaintext(byte[] bytes, int from, int length) {
            if (style == Style.CLASSIC) {
                take(Arrays.copyOfRange(bytes, from, from + length));
                return;
            }
            unparsed.put(bytes, from, length);
            for (int used = parse(); used > 0 && line == this; used = parse()) {
                unparsed.drop(used);
            }
        }

        void send(byte[] message) {
            write(
                    style == Style.STREAM
                            ? Frames.stream(message)
                            : style == Style.WEBSOCKET ? Frames.webSocket(0x82, message) : message);
        }

        private void logIn() {
            open = true;
            onEvent(events.isEmpty() ? ConnectionEvent.CONNECTED : ConnectionEvent.RESYNCED);
            send(Messages.connect(ticket.getMatchId(), ticket.getUserId(), token)
                    .sizedByteArray());
        }

        /** Handles the unit at the front and returns its size, or 0 if it is not whole. */
        private int parse() {
            byte[] bytes = unparsed.array();
            int at = unparsed.head();
            if (unparsed.size() < 4 || line != this) {
                return 0;
            } else if (!open) {
                int end = new String(bytes, at, unparsed.size(), UTF_8).indexOf("\r\n\r\n");
                if (end >= 0) {
                    logIn();
                }
                return end < 0 ? 0 : end + 4;
            }
            int header = style == Style.STREAM || bytes[at + 1] == 126 ? 4 : 2;
            int length = style == Style.STREAM
                    ? Bytes.getInt(bytes, at)
                    : header == 2 ? bytes[at + 1] : ByteBuffer.wrap(bytes).getChar(at + 2);
            if (unparsed.size() < header + length) {
                return 0;
            }
            take(Arrays.copyOfRange(bytes, at + header, at + header + length));
            return header + length;
        }

        private void write(byte[] bytes) {
            try {
                wire.beginWrite();
                wire.write(ByteBuffer.wrap(bytes), style == Style.CLASSIC);
                wire.send();
            } catch (IOException e) {
                drop();
            }
        }

        private SSLEngine newEngine() {
            SSLEngine engine = RawClient.trustingAnyone().createSSLEngine();
            engine.setUseClientMode(true);
            return engine;
        }
    }
}
