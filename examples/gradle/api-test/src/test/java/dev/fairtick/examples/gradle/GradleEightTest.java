package dev.fairtick.examples.gradle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.testfixtures.ProjectBuilder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The script's tasks under Gradle 8's API, which can run a task here though not a whole build. */
class GradleEightTest {
    @ParameterizedTest
    @CsvSource({"Java,java/messages/Tap.java", "CSharp,csharp/Tap.cs", "CPP,cpp/Tap_generated.h"})
    void eachTaskDeclaresItsInputsAndOutputsAndGenerates(String suffix, String expected, @TempDir Path folder)
            throws IOException {
        Path schema = Files.copy(
                Path.of("../src/main/fbs/Tap.fbs"),
                Files.createDirectories(folder.resolve("src/main/fbs")).resolve("Tap.fbs"));
        Project project = ProjectBuilder.builder()
                .withProjectDir(folder.toFile())
                .withGradleUserHomeDir(new File("target/gradle-home").getAbsoluteFile())
                .build();
        project.getRepositories().mavenLocal();
        project.apply(Map.of("from", new File("../flatbuffers.gradle").getAbsoluteFile()));
        Task task = project.getTasks().getByName("createFlatBuffers" + suffix);
        assertThat(project.getGradle().getGradleVersion()).isEqualTo("8.11.1");
        assertThat(task.getInputs().getFiles().getFiles())
                .contains(schema.toRealPath().toFile());
        task.getActions().forEach(action -> action.execute(task));
        assertThat(task.getOutputs().getFiles().getSingleFile().toPath().resolve(expected))
                .isNotEmptyFile();
    }
}
