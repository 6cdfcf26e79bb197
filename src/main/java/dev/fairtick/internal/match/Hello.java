package dev.fairtick.internal.match;

/** The resume fields of a Connect. A session of 0 asks for no resume. */
public record Hello(long session, long received, long sent) {
    public static final Hello PLAIN = new Hello(0, 0, 0);
}
