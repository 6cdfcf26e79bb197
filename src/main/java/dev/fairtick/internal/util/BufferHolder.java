package dev.fairtick.internal.util;

/** Something that holds memory on a client's behalf, and can be made to give it back. */
public interface BufferHolder {
    long bufferedBytes();

    void shedBuffers();
}
