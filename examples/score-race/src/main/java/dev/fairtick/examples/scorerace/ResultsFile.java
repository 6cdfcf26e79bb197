package dev.fairtick.examples.scorerace;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.fairtick.ResultListener;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerResult;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** Appends each result as a line of JSON. A result that is delivered again repeats its line. */
final class ResultsFile implements ResultListener {
    private final JsonFactory json = new JsonFactory();
    private final Path file;

    /** Throws now if the file cannot be written. */
    ResultsFile(Path file) throws IOException {
        this.file = file;
        append(new byte[0]);
    }

    @Override
    public void onMatchOver(MatchResult result) throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        try (JsonGenerator out = json.createGenerator(line)) {
            out.writeStartObject();
            out.writeStringField("matchId", result.getMatchId());
            out.writeStringField("outcome", result.getOutcome().name());
            out.writeObjectFieldStart("scores");
            for (PlayerResult player : result.getPlayers()) {
                out.writeNumberField(Long.toString(player.getUserId()), player.getScore());
            }
            out.writeEndObject();
            out.writeObjectFieldStart("quitReasons");
            for (PlayerResult player : result.getPlayers()) {
                out.writeStringField(
                        Long.toString(player.getUserId()),
                        player.getQuitReason().name());
            }
            out.writeEndObject();
            out.writeStringField("detail", result.getDetail());
            out.writeEndObject();
        }
        line.write('\n');
        append(line.toByteArray());
        LoggerFactory.getLogger(ResultsFile.class).info("Match over {}", result);
    }

    /** In one write, so that servers can share the file, and synced, since the journal then forgets the result. */
    private void append(byte[] bytes) throws IOException {
        try (FileOutputStream out = new FileOutputStream(file.toFile(), true)) {
            // A full disk may have left half a line.
            if (bytes.length > 0 && !endsWithWholeLine()) {
                out.write('\n');
            }
            out.write(bytes);
            if (Files.isRegularFile(file)) {
                out.getFD().sync();
            }
        }
    }

    private boolean endsWithWholeLine() throws IOException {
        long size = Files.size(file);
        if (size == 0) {
            return true;
        }
        try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(size - 1);
            return in.read() == '\n';
        }
    }
}
