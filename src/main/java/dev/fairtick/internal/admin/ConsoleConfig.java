package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLEncoder;
import java.security.MessageDigest;

/** Who may use the console: whoever has its token. No record, whose text would show that. */
public final class ConsoleConfig {
    private final String token;

    public ConsoleConfig(String token) {
        this.token = token;
    }

    /** A browser sends no fragment, so the token stays out of any proxy's log. */
    public URI linkAt(InetSocketAddress admin) {
        InetAddress address =
                admin.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : admin.getAddress();
        String host = address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
        return URI.create(
                "http://" + host + ":" + admin.getPort() + "/console/#token=" + URLEncoder.encode(token, UTF_8));
    }

    boolean accepts(String authorization) {
        return authorization.regionMatches(true, 0, "Bearer ", 0, 7)
                && MessageDigest.isEqual(authorization.substring(7).getBytes(UTF_8), token.getBytes(UTF_8));
    }
}
