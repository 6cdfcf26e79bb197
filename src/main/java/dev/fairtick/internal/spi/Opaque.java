package dev.fairtick.internal.spi;

/** What a public class extends, so that the engine can read a value of it that no public signature names. */
public abstract class Opaque<T> {
    final T value;

    protected Opaque(T value) {
        this.value = value;
    }
}
