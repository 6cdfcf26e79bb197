package dev.fairtick.internal.session;

import org.jspecify.annotations.Nullable;

/**
 * What a Connect says of the client's past. A session of 0 asks for no resume.
 *
 * @param patienceMs 0 if the client does not say
 * @param madeAtNs when the client was made, by the server's clock, or null if that is not known
 */
public record ResumeRequest(
        long session,
        long received,
        long sent,
        boolean reconnecting,
        boolean tracksInputs,
        int patienceMs,

        @Nullable Long madeAtNs) {
    public static final ResumeRequest NONE = new ResumeRequest(0, 0, 0, false, false, 0, null);

    /** Whether the client has been in this match before, here or on another server. */
    public boolean showsPast() {
        return reconnecting || received != 0 || sent != 0;
    }
}
