package dev.fairtick.internal.spi;

/** Reads an {@link Opaque}. As a method of that class, every public class that extends it would inherit this. */
public final class Contents {
    private Contents() {}

    public static <T> T of(Opaque<T> opaque) {
        return opaque.value;
    }
}
