package dev.fairtick.auth;

import java.net.InetAddress;

/** What a client claims in Connect, none of it proved yet. Immutable. Only the library implements it. */
public interface Login {
    /** The user that the client claims to be; never 0. */
    long getUserId();

    /** The match that the client wants; 1 to 128 characters. */
    String getMatchId();

    /** The client's token, perhaps empty. Keep it out of logs. */
    String getToken();

    /** The client's version, perhaps empty. */
    String getClientVersion();

    /** The client's version number, or 0. */
    int getClientVersionNumber();

    /** 0 for unknown, 1 for iOS, 2 for Android. */
    int getClientPlatform();

    /** The client's address: the socket's other end, or what a trusted proxy has named. */
    InetAddress getAddress();
}
