package dev.fairtick.internal.util;

/** Something that holds memory on a client's behalf, and can be made to give it back. */
public interface BufferOwner {
    long bufferedBytes();

    void shedBuffers();
}
