package dev.fairtick.internal.tick;

import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.spi.WorldState;

/** The events of a tick in the journal. */
public record StoredEvents(
        TickRunner runner, Roster roster, HostInbox hostInbox, TickRecord tick, boolean mayBeOfOtherRules)
        implements Events, TickRecord.Visitor {

    @Override
    public void close() {
        // What the stored joins have queued is in the tick already.
        roster.players.forEach(player -> player.queue.clear());
        tick.visit(new TickRecord.Visitor() {
            @Override
            public void onReceived(int member, long count) {
                InputCount inputs = roster.member(member).session.inputs();
                if (inputs != null) {
                    inputs.restore(count);
                }
            }
        });
    }

    @Override
    public void play() {
        tick.visit(this);
    }

    @Override
    public void onEvent(Event event, int seat, byte[] data, int from, int length) {
        hostInbox.onReplayed(event, data, from);
        if (!mayBeOfOtherRules || runner.understands(event, data, from, length)) {
            runner.play(event, seat, data, from, length);
        }
    }

    @Override
    public WorldState world() {
        return tick.world();
    }
}
