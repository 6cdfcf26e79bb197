package dev.fairtick.internal.util;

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

    /** A name for other players to see: so many characters at most, and none that would move or hide those around it. */
    public static String forDisplay(String text, int most) {
        StringBuilder out = new StringBuilder();
        text.strip().codePoints().filter(Text::isShown).limit(most).forEach(out::appendCodePoint);
        return out.toString().strip();
    }

    private static boolean isShown(int character) {
        return switch (Character.getType(character)) {
            case Character.CONTROL, Character.SURROGATE, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR ->
                false;
            // Emoji and some scripts are written with the two joiners.
            case Character.FORMAT -> character == 0x200C || character == 0x200D;
            default -> true;
        };
    }
}
