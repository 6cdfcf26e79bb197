package dev.fairtick.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.flatbuffers.FlatBufferBuilder;
import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.NioPoller;
import dev.fairtick.internal.platform.Threads;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Runs the scripts and vectors that all clients share. Their files say how. */
class BehaviourTest {
    private static final long MS = 1_000_000;

    private final Map<String, List<String>> tables = new HashMap<>();
    private final Prediction<Integer, Integer> sum = new Prediction<>(0, Integer::sum);

    @TestFactory
    Stream<DynamicTest> sessions() throws IOException {
        List<List<List<String>>> scripts = new ArrayList<>();
        for (List<String> words : linesOf("sessions")) {
            switch (words.get(0)) {
                case "table" -> tables.put(words.get(1), words.subList(2, words.size()));
                case "script" -> scripts.add(new ArrayList<>(List.of(words)));
                default -> scripts.get(scripts.size() - 1).add(words);
            }
        }
        return scripts.stream()
                .map(lines -> DynamicTest.dynamicTest(String.join(" ", lines.get(0)), () -> {
                    try (Script script = new Script(lines.get(0).get(1).equals("lobby:"))) {
                        for (List<String> words : lines.subList(1, lines.size())) {
                            script.step(words.get(0), words.subList(1, words.size()));
                        }
                    }
                }));
    }

    @Test
    void interpolation() throws IOException {
        Interpolation<Integer> picture = null;
        for (List<String> words : linesOf("interpolation")) {
            double[] numbers =
                    words.stream().skip(1).mapToDouble(Double::parseDouble).toArray();
            if (words.get(0).equals("new")) {
                picture = new Interpolation<>(
                        Duration.ofMillis(50), Duration.ofMillis(100), (earlier, later, share) -> earlier);
            } else if (words.get(0).equals("shown")) {
                picture.sample((long) numbers[0] * MS);
                assertThat(picture.getShownTick()).as("%s", words).isCloseTo(numbers[1], within(0.01));
            } else {
                for (int tick = (int) numbers[0]; tick <= numbers[1]; tick++) {
                    picture.add(
                            tick,
                            tick,
                            (long) (numbers[2] + (words.get(0).equals("burst") ? 0 : 50 * (tick - numbers[0]))) * MS);
                }
            }
        }
    }

    @Test
    void nat64() throws IOException {
        for (List<String> row : linesOf("nat64")) {
            assertThat(Nat64.reach(InetAddress.getByName(row.get(1)), name -> InetAddress.getAllByName(row.get(0))))
                    .first()
                    .isEqualTo(InetAddress.getByName(row.get(2)));
        }
    }

    private static List<List<String>> linesOf(String name) throws IOException {
        return Files.readAllLines(Path.of("src/clients/behaviour", name + ".txt")).stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(line -> List.of(line.split(" ")))
                .toList();
    }

    private final class Script implements Clock, AutoCloseable {
        final List<ServerSocketChannel> servers = List.of(listen(), listen());
        final List<SocketChannel> peers = new ArrayList<>();
        final ArrayDeque<String> events = new ArrayDeque<>();
        final ByteBuffer unread = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);
        final NioPoller poller = new NioPoller();
        final Threads threads = new Threads();
        final ClientLoop loop = new ClientLoop(poller, this, new SplittableRandom(1)::nextLong, threads);
        SocketChannel peer;
        SyncClient client;
        LobbyClient lobby;
        String requestId = "";
        long nowMs;

        Script(boolean isLobby) throws IOException {
            SyncClient.Builder builder = SyncClient.builder("127.0.0.1", portOf(0))
                    .orAt("127.0.0.1", portOf(1))
                    .withoutTls()
                    .trackInputs()
                    .giveUpAfter(Duration.ofSeconds(20))
                    .loop(loop);
            Consumer<ConnectionEvent> hear = event -> events.add(event.name().toLowerCase(Locale.ROOT));
            if (isLobby) {
                lobby = builder.lobby()
                        .onConnection((self, event) -> hear.accept(event))
                        .onStatus((self, status) ->
                                events.add("status " + status.state().ordinal()))
                        .onNotice((self, notice) ->
                                events.add("notice " + notice.getReason().ordinal()))
                        .onMatch((self, match) -> events.add("match " + match.getMatchId()))
                        .connect("t");
            } else {
                client = builder.onConnection((self, event) -> hear.accept(event))
                        .on(MatchSuccess.class, (self, start) -> events.add("started"))
                        .on(Chat.class, (self, chat) -> events.add("chat " + chat.chatId()))
                        .connect("m", 7, "t");
                client.whenOver()
                        .whenComplete((over, error) -> events.add(
                                error.getCause() instanceof RejectedException refusal
                                        ? "rejected " + refusal.getReason().ordinal()
                                        : "gave up"));
            }
        }

        @Override
        public long nanoTime() {
            return nowMs * MS;
        }

        @Override
        public long epochMillis() {
            return nowMs;
        }

        @Override
        public void close() throws IOException {
            for (SocketChannel each : peers) {
                each.close();
            }
            servers.forEach(NioPoller::closeQuietly);
            poller.close();
            threads.close();
        }

        void step(String verb, List<String> words) throws Exception {
            switch (verb) {
                case "dial" -> dial(servers.get(Integer.parseInt(words.get(0)) - 1));
                case "server" -> send(tables.get(words.get(0)), words.subList(1, words.size()));
                case "client" -> expect(tables.get(words.get(0)), words.subList(1, words.size()));
                case "drop" -> peer.close();
                case "refuse" -> refuse(Integer.parseInt(words.get(0)), Integer.parseInt(words.get(1)));
                case "pass" -> {
                    for (int passed = 0; passed < Integer.parseInt(words.get(0)); passed += 100) {
                        cycle();
                        nowMs += 100;
                    }
                }
                case "stall" -> nowMs += Integer.parseInt(words.get(0));
                case "app" -> act(words.get(0), words.get(words.size() - 1));
                case "event" -> {
                    until(() -> !events.isEmpty());
                    assertThat(events.remove()).isEqualTo(String.join(" ", words));
                }
                default -> assertThat("predicted " + sum.get()).isEqualTo(verb + " " + words.get(0));
            }
        }

        void act(String verb, String argument) {
            int number = argument.matches("\\d+") ? Integer.parseInt(argument) : 0;
            switch (verb) {
                case "send" -> client.send(Messages.chat(number));
                case "request" -> follow(client.request(Messages.chat(number), Duration.ofSeconds(1)));
                case "predict" -> sum.send(client, Messages.chat(number), number);
                case "correct" -> sum.correct(client, number);
                case "pause" -> client.pause();
                case "forfeit" -> client.forfeit();
                case "queue" -> follow(lobby.queue(argument));
                case "cancel" -> follow(lobby.cancel());
                default -> throw new IllegalArgumentException(verb);
            }
        }

        void follow(CompletableFuture<?> request) {
            request.whenComplete((done, error) ->
                    events.add(error == null ? "answered" : error instanceof TimeoutException ? "timeout" : "refused"));
        }

        void dial(ServerSocketChannel server) throws Exception {
            long sinceMs = nowMs;
            until(() -> {
                nowMs = Math.min(nowMs + 10, sinceMs + 2_100);
                peer = server.accept();
                return peer != null;
            });
            peers.add(peer);
            peer.configureBlocking(false);
            unread.clear();
            take(4);
        }

        void refuse(int least, int most) throws Exception {
            long sinceMs = nowMs;
            int[] dials = {0};
            until(() -> {
                for (ServerSocketChannel server : servers) {
                    try (SocketChannel dialled = server.accept()) {
                        dials[0] += dialled == null ? 0 : 1;
                    }
                }
                nowMs += 50;
                return !events.isEmpty();
            });
            assertThat(events.remove()).isEqualTo("gave up");
            assertThat(nowMs - sinceMs).isBetween(20_000L, 24_000L);
            assertThat(dials[0]).isBetween(least, most);
        }

        /** Eight bytes read right as a number of any smaller width too. */
        void send(List<String> table, List<String> pairs) throws IOException {
            FlatBufferBuilder out = new FlatBufferBuilder().forceDefaults(true);
            List<Runnable> fields = new ArrayList<>();
            for (String pair : pairs) {
                int at = indexOf(pair, table);
                String value = pair.split("=")[1]
                        .replace("@2", "127.0.0.1:" + portOf(1))
                        .replace("@id", requestId);
                int text = out.createString(value);
                fields.add(
                        table.get(at).endsWith(":s")
                                ? () -> out.addOffset(at, text, 0)
                                : () -> out.addLong(at, Long.parseLong(value), 0));
            }
            out.startTable(table.size());
            out.addShort(0, Short.parseShort(table.get(0)), 0);
            fields.forEach(Runnable::run);
            out.finish(out.endTable());
            peer.write(new ByteBuffer[] {
                ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt(0, out.offset()), out.dataBuffer()
            });
        }

        void expect(List<String> table, List<String> pairs) throws Exception {
            Fields message;
            do {
                message = new Fields(take(take(4).getInt()));
            } while (message.read(0, '2').equals("2"));
            assertThat(message.read(0, '2')).isEqualTo(table.get(0));
            requestId = table == tables.get("Request") ? message.read(1, '8') : requestId;
            for (String pair : pairs) {
                String field = table.get(indexOf(pair, table));
                assertThat(pair.split("=")[0] + "="
                                + message.read(indexOf(pair, table), field.charAt(field.length() - 1)))
                        .isEqualTo(pair);
            }
        }

        int indexOf(String pair, List<String> table) {
            return table.stream().map(field -> field.split(":")[0]).toList().indexOf(pair.split("=")[0]);
        }

        ByteBuffer take(int count) throws Exception {
            until(() -> peer.read(unread) >= -1 && unread.position() >= count);
            byte[] bytes = new byte[count];
            unread.flip().get(bytes).compact();
            return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        }

        void until(Callable<Boolean> condition) throws Exception {
            for (int round = 0; !condition.call(); round++) {
                assertThat(round).as("rounds of waiting").isLessThan(10_000);
                Thread.sleep(1);
                cycle();
            }
        }

        void cycle() throws IOException {
            // Or it would wait for its sockets.
            poller.wakeUp();
            loop.cycle();
        }

        int portOf(int server) {
            return servers.get(server).socket().getLocalPort();
        }

        static ServerSocketChannel listen() throws IOException {
            ServerSocketChannel server = ServerSocketChannel.open().bind(new InetSocketAddress("127.0.0.1", 0));
            server.configureBlocking(false);
            return server;
        }
    }

    private static final class Fields extends Table {
        Fields(ByteBuffer message) {
            __reset(message.getInt(message.position()) + message.position(), message);
        }

        String read(int field, char width) {
            int offset = __offset(4 + 2 * field);
            int at = bb_pos + offset;
            return offset == 0
                    ? width == 's' ? "" : "0"
                    : switch (width) {
                        case '1' -> "" + bb.get(at);
                        case '2' -> "" + bb.getShort(at);
                        case '4' -> "" + bb.getInt(at);
                        case '8' -> "" + bb.getLong(at);
                        case 's' -> __string(at);
                        default -> new Fields(__vector_as_bytebuffer(4 + 2 * field, 1)).read(0, '2');
                    };
        }
    }
}
