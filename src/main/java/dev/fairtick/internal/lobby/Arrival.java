package dev.fairtick.internal.lobby;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.lobby.LobbyPlayer;
import java.net.InetAddress;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A client for whose token the host has named a player. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Arrival(
        Link link,
        LobbyPlayer player,
        Identity identity,
        InetAddress address,
        ResumeRequest resume,
        byte[] stamp,
        BooleanSupplier isWaiting,
        Runnable onJoined) {
    /** Asks the host about the token again. The answer is a player or a refusal, and comes on the loop. */
    public interface Identity {
        void refresh(BiConsumer<@Nullable LobbyPlayer, @Nullable RejectedException> onAnswer);
    }
}
