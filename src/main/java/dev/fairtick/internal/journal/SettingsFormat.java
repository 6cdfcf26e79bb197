package dev.fairtick.internal.journal;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.NamedSetting;
import dev.fairtick.internal.format.RecordedSettings;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import java.util.EnumMap;
import java.util.Map;

/** A match's settings as its header stores them. The reader throws {@link IllegalArgumentException} for nonsense. */
final class SettingsFormat {
    private SettingsFormat() {}

    static int write(FlatBufferBuilder out, Settings settings) {
        int named = out.createVectorOfTables(settings.changed().entrySet().stream()
                .mapToInt(setting -> NamedSetting.createNamedSetting(
                        out, out.createString(setting.getKey().name()), setting.getValue()))
                .toArray());
        RecordedSettings.startRecordedSettings(out);
        RecordedSettings.addRevision(out, settings.revision());
        RecordedSettings.addNamed(out, named);
        return RecordedSettings.endRecordedSettings(out);
    }

    static Settings read(RecordedSettings stored) {
        Map<Setting, Integer> values = new EnumMap<>(Setting.class);
        if (stored.namedVector() == null) {
            readFields(stored, values);
        }
        for (int i = 0; i < stored.namedLength(); i++) {
            values.put(Setting.valueOf(stored.named(i).name()), stored.named(i).value());
        }
        return new Settings(stored.revision(), values);
    }

    /** Releases before revision 2 had a field for each. */
    private static void readFields(RecordedSettings old, Map<Setting, Integer> values) {
        values.put(Setting.TICK_NS, (int) (old.tickNanos() > 0 ? old.tickNanos() : 1_000_000L * old.tickMs()));
        values.put(Setting.WARNING_MS, old.warningMs());
        values.put(Setting.ALLOWANCE_MS, old.allowanceMs());
        values.put(Setting.CUMULATIVE_ALLOWANCE, old.cumulativeAllowance() ? 1 : 0);
        values.put(Setting.MAX_RECONNECTS, old.maxReconnects());
        values.put(Setting.MAX_APP_PAUSES, old.maxAppPauses());
        values.put(Setting.MAX_CONNECTION_WARNINGS, old.maxConnectionWarnings());
        values.put(Setting.SAME_PAUSE_MS, old.samePauseMs());
        values.put(Setting.ABORT_ON_DISCONNECT, old.abortOnDisconnect() ? 1 : 0);
        values.put(Setting.FORFEIT_SCORE, old.forfeitScore());
        values.put(Setting.PAUSE_ON_ABSENCE, old.pauseOnAbsence() ? 1 : 0);
        values.put(Setting.END_ON_LEAVE, old.endOnLeave() ? 1 : 0);
        values.put(Setting.MAX_MESSAGE_BYTES, old.maxMessageBytes());
        values.put(Setting.PASSTHROUGH_BYTES_PER_SECOND, old.passthroughBytesPerSecond());
        values.put(Setting.PUT_OUT_ON_THROW, old.putOutOnThrow() ? 1 : 0);
        values.put(Setting.MAX_DURATION_MS, old.maxDurationMs());
        values.put(Setting.EQUALIZE_MS, old.equalizeMs());
        values.put(Setting.REWIND_MS, old.rewindMs());
        values.put(Setting.DRAW_DELAY_MS, old.drawDelayMs());
        values.put(Setting.LEAVERS_KEEP_SCORE, old.leaversKeepScore() ? 1 : 0);
        values.put(Setting.OPEN, old.openSeats() > 0 ? 1 : 0);
        values.put(Setting.MOST_PLAYERS, old.openSeats() > 0 ? old.openSeats() : Settings.MAX_PLAYERS);
    }
}
