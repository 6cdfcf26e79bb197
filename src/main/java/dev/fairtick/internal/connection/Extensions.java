package dev.fairtick.internal.connection;

import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.StreamFraming;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one connection has beyond its framing: deltas and datagrams, as far as its Connect takes them. */
public final class Extensions {
    private final Connections owner;
    private final Connection connection;
    private boolean takesDeltas;
    private boolean takesDatagrams;
    private @Nullable DatagramLink link;

    Extensions(Connections owner, Connection connection) {
        this.owner = owner;
        this.connection = connection;
    }

    public void allow(boolean deltas, boolean datagrams) {
        takesDeltas = deltas;
        takesDatagrams = datagrams;
    }

    /** Tells a client that has got its seat what it gets, and returns the framing to use from now on. */
    Framing offer(Framing framing, List<Integer> replaceableOpcodes) {
        List<Integer> opcodes = takesDeltas && !framing.isClassic() ? replaceableOpcodes : List.of();
        Outbox outbox = connection.outbox;
        if (!opcodes.isEmpty()) {
            outbox.deltas = new Deltas(owner.deltas, opcodes.size());
        }
        if (takesDatagrams && owner.datagrams != null && framing instanceof StreamFraming stream) {
            link = owner.datagrams.open(owner, connection, stream);
            outbox.datagrams = link.path;
            outbox.put(owner.transports.codec.offer(opcodes, link.id, link.keys));
            return link.path;
        } else if (!opcodes.isEmpty()) {
            outbox.put(owner.transports.codec.offer(opcodes, 0, new byte[0]));
        }
        return framing;
    }

    /** TCP has failed. Returns whether datagrams carry on without it. */
    boolean survivesTcp() {
        return link != null && link.path.survivesTcp();
    }

    boolean isPathLost() {
        return link != null && link.path.isLost();
    }

    /** Whether the datagrams' stream has something that cannot wait for the next tick. */
    boolean isPathDue() {
        return link != null && link.path.isDue(false);
    }

    void release() {
        if (link != null && owner.datagrams != null) {
            owner.datagrams.release(link);
            link = null;
        }
    }
}
