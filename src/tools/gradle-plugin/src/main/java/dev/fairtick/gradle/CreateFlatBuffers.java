package dev.fairtick.gradle;

import dev.fairtick.internal.codegen.Generation;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.file.FileTree;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.CacheableTask;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.TaskAction;

/** Generates one language from the schemas. Each setting starts as that of {@link FairtickExtension}. */
@CacheableTask
public abstract class CreateFlatBuffers extends DefaultTask {
    /** One of java, csharp, cpp and typescript. */
    @Input
    public abstract Property<String> getLanguage();

    /** Gets a subfolder named after the language, and {@code resources} with Java. */
    @OutputDirectory
    public abstract DirectoryProperty getOutputFolder();

    @Internal
    public abstract DirectoryProperty getSchemas();

    @Internal
    public abstract ConfigurableFileCollection getIncludePaths();

    @Input
    public abstract Property<String> getDefaultPackage();

    @Input
    public abstract ListProperty<String> getFlatcFlags();

    /** An executable, or an archive that holds one. */
    @Internal
    public abstract Property<String> getFlatc();

    /** Tells Gradle which tasks make the schemas, and what to watch in a continuous build. */
    @InputFiles
    @PathSensitive(PathSensitivity.RELATIVE)
    public FileTree getSchemaFiles() {
        return getSchemas()
                .getAsFileTree()
                .plus(getIncludePaths().getAsFileTree())
                .matching(files -> files.include("**/*.fbs"));
    }

    /** Covers flatc and every included file, wherever that lies, which only reading the schemas reveals. */
    @Input
    public String getFingerprint() {
        try {
            return generation().fingerprint();
        } catch (IOException e) {
            throw new GradleException(String.valueOf(e.getMessage()), e);
        }
    }

    @TaskAction
    public void generate() {
        try {
            generation().runIfStale();
        } catch (IOException e) {
            throw new GradleException(String.valueOf(e.getMessage()), e);
        }
    }

    private Generation generation() {
        return new Generation(
                getSchemas().get().getAsFile().toPath(),
                getOutputFolder().get().getAsFile().toPath(),
                getFlatc().get(),
                List.of(getLanguage().get()),
                getDefaultPackage().get(),
                getIncludePaths().getFiles().stream().map(File::toPath).toList(),
                getFlatcFlags().get(),
                Map.of());
    }
}
