package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.client.SyncClient;
import dev.fairtick.fixture.Note;
import dev.fairtick.support.Await;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Datagrams on real sockets. The simulation's DatagramTest has the bad networks. */
class UdpTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private static SyncClient.Builder clientOf(TestServer server) {
        return SyncClient.builder("127.0.0.1", server.port()).pinnedKeys(TestServer.TLS.getPublicKeyString());
    }

    @Test
    void aPlayerOnDatagramsAndOneOnTcpFinishAMatchAmidJunk() throws Exception {
        List<String> notes = new CopyOnWriteArrayList<>();
        try (TestServer server = new TestServer(config -> config.datagrams(true));
                SyncClient onUdp = clientOf(server)
                        .on(Note.class, (self, note) -> notes.add(note.text()))
                        .connect("m", 1, "token");
                SyncClient onTcp = clientOf(server).datagrams(false).connect("m", 2, "token");
                DatagramSocket stranger = new DatagramSocket(0, LOOPBACK)) {
            Await.until("datagrams in use", onUdp::usesDatagrams);
            server.awaitMetric("matches_started_total", 1);
            stranger.send(new DatagramPacket(new byte[100], 100, LOOPBACK, server.port()));
            server.awaitMetric("junk_datagrams_total", 1);

            String large = "x".repeat(15_000);
            onTcp.send(Messages.note(1, large));
            Await.until("the note", () -> !notes.isEmpty());
            onUdp.send(Messages.add(100));

            assertThat(server.result("m").getPlayer(1).getScore()).isEqualTo(100);
            assertThat(notes).containsExactly(large);
            assertThat(onTcp.usesDatagrams()).isFalse();
        }
    }

    @Test
    void aTakenUdpPortStopsTheStartAndFreesTheTcpPort() throws IOException {
        try (DatagramSocket taken = new DatagramSocket(0, LOOPBACK)) {
            int port = taken.getLocalPort();

            assertThatIOException()
                    .isThrownBy(() -> new TestServer(config -> config.port(port).datagrams(true)).close())
                    .withMessageContaining(Integer.toString(port));
            new ServerSocket(port, 1, LOOPBACK).close();
        }
    }
}
