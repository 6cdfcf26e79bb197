package dev.fairtick.lobby;

import dev.fairtick.internal.util.Text;
import java.util.Map;
import java.util.Optional;

/**
 * A match that exists, and will get one result whether or not anyone comes. Only the library creates it, so it can gain
 * components.
 *
 * @param address the HOST:PORT for its clients to dial, in a fleet. Any other server of that fleet serves them too.
 * @param tokens what each user's client connects with. Give each only their own.
 */
public record CreatedMatch(String matchId, Optional<String> address, Map<Long, String> tokens) {
    /** Without the tokens. */
    @Override
    public String toString() {
        return "match=" + Text.quote(matchId) + " address=" + address.orElse("") + " users=" + tokens.keySet();
    }
}
