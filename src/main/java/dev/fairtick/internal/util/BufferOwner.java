package dev.fairtick.internal.util;

/** Something that holds memory on a client's behalf, and can be made to give it back. */
public interface BufferOwner {
    long bufferedBytes();

    /** The part of that which is not soon needed again. */
    default long sheddableBytes() {
        return bufferedBytes();
    }

    void shedBuffers();
}
