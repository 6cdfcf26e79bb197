package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual's code is taken from files that CI compiles and runs, and its links lead somewhere. */
class ManualTest {
    private static final Map<String, String> ENDINGS = Map.of(
            "java", ".java", "groovy", ".groovy", "gradle", ".gradle", "kotlin", ".kts", "ts", ".ts", "csharp", ".cs",
            "fbs", ".fbs", "xml", ".xml");

    /** Changes that CI makes to the archetype's game, commands, and what other tests take from the manual themselves. */
    private static final Set<String> OTHER_LANGUAGES =
            Set.of("diff", "sh", "nginx", "haproxy", "yaml", "mermaid", "text");

    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```$");
    private static final Pattern TEXT_OR_COMMENT =
            Pattern.compile("(\"[^\"\\n]*\"|'[^'\\n]*')|//[^\\n]*|(?s:/\\*.*?\\*/|<!--.*?-->)");

    private static List<Path> filesIn(String... folders) throws IOException {
        List<Path> found = new ArrayList<>();
        for (String folder : folders) {
            try (Stream<Path> files = Files.walk(Path.of(folder))) {
                files.filter(file -> !file.toString().matches(".*\\b(target|node_modules|dist|build)[/\\\\].*"))
                        .forEach(found::add);
            }
        }
        return found;
    }

    private static List<Path> pages() throws IOException {
        return filesIn("README.md", "CHANGELOG.md", "docs").stream()
                .filter(file -> file.toString().endsWith(".md"))
                .toList();
    }

    /** Without comments and layout. */
    private static String bare(String code) {
        return TEXT_OR_COMMENT.matcher(code).replaceAll("$1").replaceAll("\\s", "");
    }

    /** Three dots stand for anything. */
    private static boolean quotes(String block, String source) {
        int at = 0;
        for (String piece : bare(block.replace("// ...", "...")).split("\\.\\.\\.")) {
            at = source.indexOf(piece, at);
            if (at < 0) {
                return false;
            }
            at += piece.length();
        }
        return true;
    }

    @Test
    void eachPieceOfCodeIsPartOfAnExample() throws IOException {
        Map<String, List<String>> sources = new HashMap<>();
        for (Path file : filesIn("examples", "src/archetype")) {
            for (String ending : ENDINGS.values()) {
                if (file.toString().endsWith(ending) && Files.isRegularFile(file)) {
                    sources.computeIfAbsent(ending, any -> new ArrayList<>()).add(bare(Files.readString(file)));
                }
            }
        }
        List<String> strays = new ArrayList<>();
        int blocks = 0;
        for (Path page : pages()) {
            for (Matcher block = BLOCK.matcher(Files.readString(page)); block.find(); blocks++) {
                String code = block.group(2);
                if (!OTHER_LANGUAGES.contains(block.group(1))
                        && sources.getOrDefault(ENDINGS.get(block.group(1)), List.of()).stream()
                                .noneMatch(source -> quotes(code, source))) {
                    strays.add(page + ": " + code.lines().findFirst().orElse(""));
                }
            }
        }
        assertThat(blocks).isGreaterThan(80);
        assertThat(strays).isEmpty();
    }

    @Test
    void eachLinkLeadsToAFileAndAHeading() throws IOException {
        List<String> broken = new ArrayList<>();
        for (Path page : pages()) {
            for (Matcher link = Pattern.compile("]\\(([^):#]*)(?:#([^)]*))?\\)").matcher(Files.readString(page));
                    link.find(); ) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                if (!Files.exists(target)
                        || (link.group(2) != null && !anchorsIn(target).contains(link.group(2)))) {
                    broken.add(page + ": " + link.group());
                }
            }
        }
        assertThat(broken).isEmpty();
    }

    private static List<String> anchorsIn(Path page) throws IOException {
        return Files.readAllLines(page).stream()
                .filter(line -> line.matches("#+ .*"))
                .map(line -> line.replaceFirst("#+ ", "")
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }
}
