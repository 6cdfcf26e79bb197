package dev.fairtick.internal.session;

/** What a Connect says of the client's past. A session of 0 asks for no resume. */
public record ResumeRequest(long session, long received, long sent, boolean reconnecting, boolean tracksInputs) {
    public static final ResumeRequest NONE = new ResumeRequest(0, 0, 0, false);

    public ResumeRequest(long session, long received, long sent, boolean reconnecting) {
        this(session, received, sent, reconnecting, false);
    }

    /** Whether the client has been in this match before, here or on another server. */
    public boolean showsPast() {
        return reconnecting || received != 0 || sent != 0;
    }
}
