package dev.fairtick.internal.util;

/** Every configurable bound of a server, with its default. Times are in milliseconds. */
public enum Limit {
    MESSAGE_BYTES(16_000),
    MESSAGES_PER_SECOND(500),
    MESSAGE_BURST(2_500),
    BYTES_PER_SECOND(128 << 10),
    BYTE_BURST(512 << 10),
    QUEUED_INPUT_BYTES(256 << 10),
    QUEUED_OUTPUT_BYTES(1 << 20),
    RESUME_BUFFER_BYTES(256 << 10),
    BUFFERED_BYTES((int) Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 4)),
    CONNECTIONS(fitting(20_000, 32 << 10)),
    PENDING_CONNECTIONS(fitting(4_096, 128 << 10)),
    CONNECTIONS_PER_ADDRESS(Integer.MAX_VALUE),
    HANDSHAKE_MS(10_000),
    CONNECT_MS(10_000),
    QUEUED_LOGINS(4_096),
    CONCURRENT_LOGINS(64),
    AUTHENTICATION_MS(5_000),
    HOST_ANSWER_MS(10_000),
    MATCHES(fitting(10_000, 40 << 10)),
    WAITING_MATCHES(fitting(5_000, 80 << 10)),
    REMEMBERED_MATCHES(fitting(20_000, 16 << 10)),
    SPECTATORS(64),
    LOBBY_PLAYERS(fitting(10_000, 64 << 10)),
    LOAD_PERCENT(90),
    SLOW_TICK_MS(20),
    QUEUED_RESULTS(10_000),
    RESULT_ATTEMPTS(Integer.MAX_VALUE),
    RECORDED_BYTES_PER_PLAYER(Integer.MAX_VALUE),
    RECORDING_BUFFER_BYTES(fitting(16 << 20, 8));

    final int standard;

    Limit(int standard) {
        this.standard = standard;
    }

    /** On a small heap it is one for each so many bytes, so that all limits together leave the games room. */
    public static int fitting(int most, int heapBytesForEach) {
        return (int) Math.min(most, Runtime.getRuntime().maxMemory() / heapBytesForEach);
    }
}
