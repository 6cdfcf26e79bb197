package dev.fairtick.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.wire.ByteQueue;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LogSalvageTest {
    private static final long BYSTANDER = 0x1111_1111_1111_1111L;
    private static final long VICTIM = 0x2222_2222_2222_2222L;
    private static final long RETIRED = 0x3333_3333_3333_3333L;
    /** It begins with a zero, as a journal's first record does. */
    private static final byte[] BODY = {0, 1, 2, 3};

    private static final int SIZE = Records.sizeOf(BODY.length);

    private final Records records = new Records();

    @Test
    void damageBeforeARecordOfARetiredMatchCostsOnlyItsOwnMatch() {
        byte[] log = logOf(BYSTANDER, VICTIM, RETIRED);
        log[logOf(BYSTANDER, VICTIM).length - 1] ^= 1;

        List<Piece> pieces = salvage(log);
        assertThat(journalOf(BYSTANDER, pieces)).hasSize(SIZE);
        assertThat(journalOf(VICTIM, pieces)).containsExactly(0);
    }

    @Test
    void damageInARecordOfARetiredMatchCostsNobody() {
        byte[] log = logOf(RETIRED, BYSTANDER, RETIRED);
        log[log.length - 1] ^= 1;

        assertThat(salvage(log)).singleElement().matches(piece -> piece.key == BYSTANDER && piece.bytes.size() == SIZE);
    }

    @Test
    void noFlippedBitPassesForAGoodRecordOrStopsTheSalvage() {
        for (int bit = 0; bit < logOf(VICTIM).length * Byte.SIZE; bit++) {
            byte[] log = logOf(VICTIM, BYSTANDER);
            log[bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);

            List<Piece> pieces = salvage(log);
            assertThat(journalOf(BYSTANDER, pieces)).as("bit %d", bit).hasSize(SIZE);
            assertThat(journalOf(VICTIM, pieces)).as("bit %d", bit).containsExactly(0);
        }
    }

    private byte[] logOf(long... keys) {
        ByteQueue log = new ByteQueue();
        for (long key : keys) {
            records.putInLog(log, key, 0, BODY, 0, BODY.length);
        }
        return log.toArray();
    }

    private static List<Piece> salvage(byte[] log) {
        LogSalvage salvage = new LogSalvage(Map.of(BYSTANDER, 0L, VICTIM, 0L));
        salvage.addRow(log);
        return Stream.concat(salvage.takePieces().stream(), salvage.damageMarks().stream())
                .toList();
    }

    private static byte[] journalOf(long key, List<Piece> pieces) {
        return pieces.stream()
                .filter(piece -> piece.key == key)
                .findAny()
                .orElseThrow()
                .bytes
                .toArray();
    }
}
