package dev.fairtick.internal.util;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;

/** Text that comes from outside. */
public final class Text {
    private Text() {}

    /** Quotes text so that it cannot end a log line, drive a terminal or pass for the line's own words. */
    public static String quote(String text) {
        StringBuilder out = new StringBuilder(text.length() + 2).append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (Character.getType(c)) {
                case Character.CONTROL, Character.FORMAT, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR ->
                    out.append(String.format("\\u%04x", (int) c));
                default -> out.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        return out.append('"').toString();
    }

    /** Decodes a file as editors save them: UTF-8 or UTF-16, with or without a byte-order mark, any line ends. */
    public static String decodeFile(byte[] file) {
        return tidy(new String(file, charsetOf(file)));
    }

    /** As {@link #decodeFile}, for text in which every character counts. */
    public static String decodeExactly(byte[] file) throws CharacterCodingException {
        return tidy(charsetOf(file).newDecoder().decode(ByteBuffer.wrap(file)).toString());
    }

    private static String tidy(String text) {
        return text.replace("\uFEFF", "").replace('\u00A0', ' ').replaceAll("\r+\n|\r", "\n");
    }

    private static Charset charsetOf(byte[] file) {
        if (file.length < 2) {
            return UTF_8;
        }
        if ((file[0] == -1 && file[1] == -2) || (file[0] == -2 && file[1] == -1)) {
            return UTF_16;
        }
        return file[0] == 0 ? UTF_16BE : file[1] == 0 ? UTF_16LE : UTF_8;
    }
}
