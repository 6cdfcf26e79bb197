package dev.fairtick.internal.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.util.HttpHead;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Utf8Check;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The server's side of RFC 6455, with binary messages only and no extensions. */
final class WebSocketFraming extends BufferedFraming {
    private static final int LONGEST_REQUEST = 16 << 10;
    private static final int LONGEST_CONTROL = 125;
    private static final int FINAL = 0x80;
    private static final int MASKED = 0x80;
    private static final int RESERVED = 0x70;

    private static final int CONTINUATION = 0;
    private static final int TEXT = 1;
    private static final int BINARY = 2;
    private static final int CLOSE = 8;
    private static final int PING = 9;
    private static final int PONG = 10;

    private static final int NORMAL = 1000;
    private static final int PROTOCOL_ERROR = 1002;
    private static final int UNSUPPORTED_DATA = 1003;
    private static final int INVALID_DATA = 1007;
    private static final int POLICY_VIOLATION = 1008;
    private static final int TOO_BIG = 1009;
    private static final int TRY_AGAIN_LATER = 1013;

    private final WebSocketWriter writer;
    private final int maxMessageBytes;
    private final Set<String> allowedOrigins;
    private final ByteQueue fragments = new ByteQueue();
    private int requestScanned;
    private boolean upgraded;
    private boolean fragmented;
    private boolean peerClosed;
    private int closeCode;
    private @Nullable String response;
    /** Only the latest ping is answered, as the RFC allows. */
    private byte @Nullable [] pong;

    WebSocketFraming(Scratch scratch, int maxMessageBytes, Set<String> allowedOrigins) {
        this.writer = new WebSocketWriter(scratch);
        this.maxMessageBytes = maxMessageBytes;
        this.allowedOrigins = allowedOrigins;
    }

    @Override
    int parseOne(byte[] bytes, int from, int available, Sink sink) {
        if (peerClosed) {
            return available;
        }
        return upgraded ? parseFrame(bytes, from, available, sink) : parseRequest(bytes, from, available, sink);
    }

    @Override
    public void encode(ByteQueue messages, Output output) throws IOException {
        if (response != null) {
            output.write(ByteBuffer.wrap(response.getBytes(ISO_8859_1)), false);
            response = null;
        }
        if (!upgraded) {
            return;
        }
        writer.begin();
        if (pong != null) {
            writer.frame(PONG, pong, 0, pong.length, output);
            pong = null;
        }
        for (int at = messages.head(); at < messages.tail(); at = messages.nextEntry(at)) {
            writer.message(messages.array(), at + ByteQueue.ENTRY_OVERHEAD, messages.entryLength(at), output);
        }
        writer.flush(output);
    }

    @Override
    public void encodeClose(@Nullable RejectedException cause, Output output) throws IOException {
        if (upgraded) {
            int code = closeCode != 0 ? closeCode : cause == null ? NORMAL : codeOf(cause.getReason());
            writer.begin();
            writer.frame(CLOSE, new byte[] {(byte) (code >> 8), (byte) code}, 0, 2, output);
            writer.flush(output);
        }
    }

    private int parseRequest(byte[] bytes, int from, int available, Sink sink) {
        int length = HttpHead.lengthIn(bytes, from, requestScanned, Math.min(available, LONGEST_REQUEST));
        requestScanned = Math.min(available, LONGEST_REQUEST);
        if (length >= 0) {
            take(WebSocketUpgrade.answer(new String(bytes, from, length, ISO_8859_1), allowedOrigins), sink);
            sink.onAnswerReady();
            return length;
        }
        if (requestScanned == LONGEST_REQUEST) {
            take(WebSocketUpgrade.refuse("431 Request Header Fields Too Large", "The request is too long"), sink);
        }
        return 0;
    }

    private void take(WebSocketUpgrade upgrade, Sink sink) {
        response = upgrade.response();
        upgraded = upgrade.problem().isEmpty();
        writer.sendInParts(upgrade.wantsParts());
        if (!upgraded) {
            throw new RejectedException(RejectReason.PROTOCOL_ERROR, upgrade.problem());
        }
        sink.onForwardedFor(upgrade.forwardedFor());
    }

    private int parseFrame(byte[] bytes, int from, int available, Sink sink) {
        if (available < 2) {
            return 0;
        }
        int opcode = bytes[from] & 0x0F;
        boolean last = (bytes[from] & FINAL) != 0;
        int shortLength = bytes[from + 1] & 0x7F;
        checkHeader(bytes[from], bytes[from + 1], opcode, last && shortLength <= LONGEST_CONTROL);
        int lengthBytes = shortLength == 127 ? 8 : shortLength == 126 ? 2 : 0;
        int header = 2 + lengthBytes + 4;
        if (available < header) {
            return 0;
        }
        long length = lengthBytes == 0 ? shortLength : 0;
        for (int i = 0; i < lengthBytes; i++) {
            length = length << 8 | (bytes[from + 2 + i] & 0xFF);
        }
        if (length < 0) {
            throw violation(PROTOCOL_ERROR, "A frame's length is out of range");
        }
        if (opcode < CLOSE && length > maxMessageBytes - fragments.size()) {
            throw Refusals.tooLarge(Math.max(length, length + fragments.size()), maxMessageBytes);
        }
        if (available - header < length) {
            return 0;
        }
        int payload = from + header;
        for (int i = 0; i < length; i++) {
            bytes[payload + i] ^= bytes[payload - 4 + (i & 3)];
        }
        if (opcode < CLOSE) {
            data(last, bytes, payload, (int) length, sink);
        } else {
            control(opcode, bytes, payload, (int) length, sink);
        }
        return header + (int) length;
    }

    private void checkHeader(int first, int second, int opcode, boolean fitForControl) {
        if ((first & RESERVED) != 0 || (opcode > BINARY && opcode < CLOSE) || opcode > PONG) {
            throw violation(PROTOCOL_ERROR, "A frame uses a reserved bit or opcode");
        } else if ((second & MASKED) == 0) {
            throw violation(PROTOCOL_ERROR, "A client's frames must be masked");
        } else if (opcode >= CLOSE && !fitForControl) {
            throw violation(PROTOCOL_ERROR, "A control frame is fragmented or too long");
        } else if (opcode < CLOSE && fragmented != (opcode == CONTINUATION)) {
            throw violation(PROTOCOL_ERROR, "Fragments are out of order");
        } else if (opcode == TEXT) {
            throw violation(UNSUPPORTED_DATA, "Messages must be binary, not text");
        }
    }

    private void data(boolean last, byte[] bytes, int from, int length, Sink sink) {
        if (last && !fragmented) {
            sink.onMessage(bytes, from, length);
            return;
        }
        fragments.put(bytes, from, length);
        fragmented = !last;
        if (last) {
            sink.onMessage(fragments.array(), fragments.head(), fragments.size());
            fragments.release();
        }
    }

    private void control(int opcode, byte[] bytes, int from, int length, Sink sink) {
        sink.onOverhead();
        if (opcode == PING) {
            pong = Arrays.copyOfRange(bytes, from, from + length);
            sink.onAnswerReady();
        } else if (opcode == CLOSE) {
            int code = length < 2 ? NORMAL : (bytes[from] & 0xFF) << 8 | (bytes[from + 1] & 0xFF);
            boolean known =
                    (code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999);
            if (length == 1 || !known) {
                throw violation(PROTOCOL_ERROR, "A close frame has no valid code");
            }
            if (length > 2 && !Utf8Check.isWellFormed(bytes, from + 2, length - 2)) {
                throw violation(INVALID_DATA, "A close frame's reason is not UTF-8");
            }
            closeCode = code;
            peerClosed = true;
            sink.onGoodbye();
        }
    }

    private RejectedException violation(int code, String text) {
        closeCode = code;
        return new RejectedException(RejectReason.PROTOCOL_ERROR, text);
    }

    private static int codeOf(RejectReason reason) {
        return switch (reason) {
            case MESSAGE_TOO_LARGE -> TOO_BIG;
            case MALFORMED_MESSAGE -> INVALID_DATA;
            default -> reason.isRetryable() ? TRY_AGAIN_LATER : POLICY_VIOLATION;
        };
    }

    @Override
    public int bufferedBytes() {
        return super.bufferedBytes() + fragments.array().length;
    }
}
