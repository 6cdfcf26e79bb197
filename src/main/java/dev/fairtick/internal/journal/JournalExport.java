package dev.fairtick.internal.journal;

import dev.fairtick.game.Outcome;
import dev.fairtick.internal.wire.ByteQueue;

/**
 * Turns a finished match's journal into its recording, a chunk at a time. That is cut short where the journal is damaged.
 */
public final class JournalExport {
    public final JournalReader reader;
    final Ending ending;

    /** How much of the recording it has given. */
    private long size;

    /** Whether the reader is between the first tick and the result. */
    private boolean isPlaying;

    private final ByteQueue bytes = new ByteQueue();
    private final JournalWriter recording = new JournalWriter(new RecordingFile(setup -> bytes::put), 0, 0);

    public JournalExport(JournalReader reader, Ending ending) {
        this.reader = reader;
        this.ending = ending;
        recording.write(RecordKind.STARTED, ending.setup());
    }

    long size() {
        return size;
    }

    /** A result that was made in the face of damage need not follow from a journal that has been written again since. */
    boolean isCutShort() {
        return reader.hasMetDamage()
                || (ending.result().outcome() == Outcome.SERVER_SHUTDOWN
                        && ending.result().getDetail().endsWith(StoredMatch.DAMAGED));
    }

    /** What the reader's chunk adds to the recording. */
    public byte[] take() {
        while (reader.next() && !reader.hasMetDamage()) {
            isPlaying = reader.kind() == RecordKind.TICK || (isPlaying && reader.kind() != RecordKind.ENDED);
            if (reader.kind() == RecordKind.TICK || (isPlaying && Outages.needs(reader.kind()))) {
                recording.write(reader.kind(), reader.content());
            }
        }
        if (!reader.hasMoreChunks() && !isCutShort()) {
            recording.writeEnd(ending.setup(), ending.result());
        }
        byte[] taken = bytes.toArray();
        bytes.clear();
        size += taken.length;
        return taken;
    }
}
