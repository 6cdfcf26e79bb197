package dev.fairtick.internal.transport;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Where a framing puts plaintext. */
public interface Output {
    /** Takes all of the buffer. With {@code oneRecord} it must travel as exactly one TLS record. */
    void write(ByteBuffer plaintext, boolean oneRecord) throws IOException;
}
