package dev.fairtick.internal.store;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One server's lease on the place where journals are kept. Every call blocks. One thread calls {@link #append} and
 * another all the rest. A call that throws may or may not have taken effect, and can be made again.
 *
 * <p>What all matches commit together goes into the server's log, in one write. Now and then a segment of the log is
 * sorted into the matches' own journals and dropped. Whoever takes over from a dead server does that with its log.
 */
public interface Store {
    /** A finished match is remembered until its tickets have expired, but within these bounds. */
    Duration SHORTEST_MEMORY = Duration.ofHours(1);

    Duration LONGEST_MEMORY = Duration.ofDays(1);

    /** How much newer than all that is known of a match its tickets may be, by another machine's clock. */
    Duration TICKET_MARGIN = Duration.ofMinutes(1);

    int SECRET_BYTES = 32;

    /** The lobby is owned as a match is, under an id that no client can name and with rules of its own. */
    String LOBBY_ID = "";

    String LOBBY_RULES = "lobby";

    /** Takes a new lease. */
    interface Opener {
        Store open() throws IOException;
    }

    /** The lease is gone for good, and so are the matches. */
    final class LeaseLostException extends IOException {
        private static final long serialVersionUID = 1;

        public LeaseLostException() {
            super("This server's lease has run out, and its matches have gone to others");
        }
    }

    /** A match of this server. Its key is random and secret, so no player's input can pass for one of its records. */
    record Owned(String matchId, long key) {}

    /** What a new match would be stored under. Only a server with the same {@code rules} can go on with it. */
    record Claim(long key, String rules) {}

    /** All that is kept of a finished match, with the latest times of its tickets. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Tombstone(byte[] summary, long issuedAtMillis, long expiresAtMillis) {}

    /** A match that this server has released, and that no other has rebuilt. */
    record Trial(Owned match, boolean isBack) {}

    /** The tick after so many stored ones did not return from code that ran for this user, or with 0 for nobody. */
    record Hang(long key, int ticks, long userId) {}

    /** What a match's journal cannot tell of itself. It may be behind if the store may have lost its latest records. */
    record Notes(@Nullable Hang hang, boolean mayBeBehind) {}

    /** Another server that takes matches. */
    record Peer(String address, Set<String> rules) {
        /** The first of these that could have the lobby, or null. */
        public static @Nullable Peer withLobby(List<Peer> peers) {
            return peers.stream()
                    .filter(peer -> peer.rules.contains(LOBBY_RULES))
                    .findFirst()
                    .orElse(null);
        }
    }

    /** Where a match is. */
    sealed interface Location {}

    /** It is this server's. */
    record Here(long key) implements Location {}

    /** It is over. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Finished(byte[] summary) implements Location {}

    /** Another server has it, or could take it. The address is empty if none is known. */
    record Elsewhere(String address) implements Location {}

    /** Its server has gone quiet. It will soon be back, or have lost the match. */
    record InDoubt() implements Location {}

    /** There is no such match. */
    record Absent() implements Location {}

    /** When the store was made. It knows of no match from before. */
    long createdAtMillis();

    /**
     * A ticket issued up to this time may be of a match that the store has forgotten or lost. It is as new as the last
     * {@link Here}. For any thread, and does not block.
     */
    long forgottenUpToMillis();

    /** Random, made with the store, and known to its servers alone. It does not block. */
    byte[] secret();

    Bookings bookings();

    /** How long the lease lasts from the start of an {@link #append}, or 0 if it needs no renewing. */
    long leaseNs();

    /** False while it lacks something that a new match needs, such as a connection. For any thread, and does not block. */
    default boolean isWhole() {
        return true;
    }

    /** Stores a batch of {@link Records} in the log. Batches count from 1, and a repeat has the same content. */
    void append(long segment, long batch, byte[] bytes) throws IOException;

    /** Writes into journals, and passes over those of matches that are not this server's. */
    void write(Collection<Piece> pieces) throws IOException;

    /** Drops a segment of the log, all of which has been written into journals. */
    void dropLog(long segment) throws IOException;

    /** So many bytes of a journal, or as many as it has without what is only in the log. */
    byte[] read(long key, long position, int most) throws IOException;

    /** Leaves word for the match's next owner, in case this process does not get over it. It replaces the last. */
    void note(Hang hang) throws IOException;

    Notes notesOn(long key) throws IOException;

    /**
     * Finds a match. Makes it this server's if it is new and there is a claim, or if it has no server and may be
     * adopted.
     */
    Location locate(String matchId, @Nullable Claim claim, boolean mayAdopt) throws IOException;

    /** Every match of this server. */
    List<Owned> owned() throws IOException;

    /** Replaces a match's journal with a tombstone, or with nothing. */
    void retire(long key, @Nullable Tombstone tombstone) throws IOException;

    /**
     * Tidies up, and adopts up to this many matches that no player has asked any server for. No room also tells the
     * other servers, with the next {@link #append}, to send none. Call it a few times a second.
     */
    List<Owned> upkeep(int room) throws IOException;

    default List<Peer> peers() throws IOException {
        return List.of();
    }

    /** Leaves word for whichever server has the match, or gets it next, to end it. The first reason stands. */
    default void askToAbort(String matchId, String reason) throws IOException {}

    /** The reasons, by match, for those of this server that are to end. */
    default Map<String, String> askedToAbort() throws IOException {
        return Map.of();
    }

    /**
     * Gives up matches whose journals are written in full, for any server to adopt. Those that are on trial stay this
     * server's to {@link #recall}, until another has rebuilt them.
     */
    default void release(Collection<Long> keys, boolean onTrial) throws IOException {}

    /** Takes back those that a peer could not rebuild, or that none has taken. Returns all that are still on trial. */
    default List<Trial> recall(Collection<Long> keys) throws IOException {
        return List.of();
    }

    /** This server has rebuilt the match, which ends its trial. If it may be behind, its journal now says so. */
    default void confirm(long key) throws IOException {}

    /**
     * Of matches that this server cannot rebuild, and whose journals are written in full, gives up those that another
     * has yet to try. Returns the keys that it keeps.
     */
    default Set<Long> refuse(Collection<Long> keys) throws IOException {
        return Set.copyOf(keys);
    }

    /** Gives up the lease and every match, and refuses later calls. */
    void close() throws IOException;
}
