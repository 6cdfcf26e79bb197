package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.util.Sha256;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Who may use the console.
 *
 * @param tokenHash null where it needs none
 * @param hostNames in lower case
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared as a whole.
public record ConsoleConfig(byte @Nullable [] tokenHash, Set<String> hostNames) {
    private static final Pattern HOST = Pattern.compile("(\\[[0-9a-f:.]+]|[^:\\[\\]]+)(:\\d{1,5})?");
    private static final Pattern ADDRESS = Pattern.compile("\\[.*]|\\d{1,3}(\\.\\d{1,3}){3}");

    public static byte[] hashOf(String token) {
        return Sha256.newDigest().digest(token.getBytes(UTF_8));
    }

    /**
     * Another site can point a name of its own at this machine and then read the answers, but it cannot do so with a
     * number.
     */
    boolean knowsHost(String header) {
        Matcher host = HOST.matcher(header.toLowerCase(Locale.ROOT));
        return host.matches()
                && (host.group(1).equals("localhost")
                        || ADDRESS.matcher(host.group(1)).matches()
                        || hostNames.contains(host.group(1)));
    }

    boolean accepts(String authorization) {
        return tokenHash == null
                || (authorization.regionMatches(true, 0, "Bearer ", 0, 7)
                        && MessageDigest.isEqual(tokenHash, hashOf(authorization.substring(7))));
    }
}
