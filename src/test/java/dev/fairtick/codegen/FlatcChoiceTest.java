package dev.fairtick.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class FlatcChoiceTest {
    private SchemaProject project;

    @BeforeEach
    void create(@TempDir Path folder) throws IOException {
        project = new SchemaProject(folder);
        project.write("fbs/game.fbs", "table Move { opcode: short = 13; }");
    }

    @Test
    void aBundledFlatcForAnotherMachineGivesWayToOneOnThePath() throws Exception {
        assertThat(generateWithAForeignArchive()).contains("there is none on the PATH", "conda-forge");
        standIn("bin/flatc", "echo the one on the PATH ran");
        assertThat(generateWithAForeignArchive()).contains("the one on the PATH ran");
    }

    @Test
    void whatAnOldFlatcCannotDoNamesOneThatCan() throws IOException {
        Path old =
                standIn("old", "echo error: Arrays are not yet supported in all the specified programming languages.");
        assertThatIOException()
                .isThrownBy(() -> project.generate("--languages=typescript", "--flatc=" + old))
                .withMessageContainingAll("flatc version 0.1 with --ts", "fixed arrays in TypeScript", "conda-forge");
    }

    @Test
    void aFlatcThatIsMissingIsNotBlamedOnTheMachine() throws IOException {
        Map.of(
                        project.folder().resolve("none"),
                        "does not exist",
                        project.folder().resolve("none.zip"),
                        "does not exist",
                        project.folder(),
                        "is a folder",
                        project.write("plain", ""),
                        "is not executable",
                        "no-such-flatc",
                        "is not on the PATH")
                .forEach((flatc, why) -> assertThatIOException()
                        .isThrownBy(() -> project.generate("--flatc=" + flatc))
                        .withMessageContaining(flatc + " " + why));
    }

    @Test
    void cSharpNamesNoVersionOfTheRuntime() throws IOException {
        project.generate("--languages=csharp");
        assertThat(project.output("csharp/Move.cs"))
                .content()
                .contains("struct Move")
                .doesNotContain("FLATBUFFERS_");
    }

    private Path standIn(String name, String complaint) throws IOException {
        Path script = project.write(
                name, "#!/bin/sh\n[ $1 = --version ] && echo flatc version 0.1 && exit\n" + complaint + "\nexit 1\n");
        assertThat(script.toFile().setExecutable(true)).isTrue();
        return script;
    }

    /** In another process, since only that can have another PATH. */
    private String generateWithAForeignArchive() throws IOException, InterruptedException {
        Path archive = project.folder().resolve("foreign.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive))) {
            zip.putNextEntry(new ZipEntry("flatc"));
            zip.write(new byte[] {0x7f, 'E', 'L', 'F', '(', '\n'});
        }
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        SchemaCompiler.class.getName(),
                        "--schemas=" + project.folder().resolve("fbs"),
                        "--out=" + project.output(""),
                        "--flatc=" + archive)
                .redirectErrorStream(true);
        builder.environment().put("PATH", project.folder().resolve("bin").toString());
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes());
        process.waitFor();
        return output;
    }
}
