package dev.fairtick.gradle;

import dev.fairtick.internal.codegen.BundledFlatc;
import java.io.File;
import java.util.Locale;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.file.Directory;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.TaskProvider;

/** Adds the createFlatBuffers tasks, and their Java to the main source set. */
public final class FairtickPlugin implements Plugin<Project> {
    @Override
    public void apply(Project project) {
        FairtickExtension settings = project.getExtensions().create("fairtick", FairtickExtension.class);
        settings.getSchemas()
                .convention(project.getLayout().getProjectDirectory().dir("src/main/fbs"));
        settings.getDefaultPackage().convention("messages");
        settings.getFlatc().convention(project.getProviders().gradleProperty("flatc"));

        Provider<String> flatc = flatc(project, settings);
        project.getTasks().withType(CreateFlatBuffers.class).configureEach(task -> {
            task.getSchemas().convention(settings.getSchemas());
            task.getIncludePaths().from(settings.getIncludePaths());
            task.getDefaultPackage().convention(settings.getDefaultPackage());
            task.getFlatcFlags().addAll(settings.getFlatcFlags());
            task.getFlatc().convention(flatc);
        });

        TaskProvider<CreateFlatBuffers> java = register(project, "Java");
        register(project, "CSharp");
        register(project, "CPP");
        register(project, "TypeScript");
        project.getTasks().register("createFlatBuffersGroovy", task -> {
            task.setGroup("build");
            task.setDescription("Generates the Java classes, which Groovy code uses as they are.");
            task.dependsOn(java);
        });
        project.getPluginManager().withPlugin("java", applied -> {
            SourceSet main =
                    project.getExtensions().getByType(SourceSetContainer.class).getByName("main");
            main.getJava().srcDir(java.flatMap(task -> task.getOutputFolder().dir("java")));
            main.getResources()
                    .srcDir(java.flatMap(task -> task.getOutputFolder().dir("resources")));
        });
    }

    private static TaskProvider<CreateFlatBuffers> register(Project project, String suffix) {
        String language = suffix.toLowerCase(Locale.ROOT);
        Provider<Directory> output = project.getLayout().getBuildDirectory().dir("generated/flatbuffers-" + language);
        return project.getTasks().register("createFlatBuffers" + suffix, CreateFlatBuffers.class, task -> {
            task.setGroup("build");
            task.setDescription("Generates " + suffix + " code from the FlatBuffers schemas.");
            task.getLanguage().convention(language);
            task.getOutputFolder().convention(output);
        });
    }

    /** The bundled one is fetched only when a task needs it. */
    private static Provider<String> flatc(Project project, FairtickExtension settings) {
        BundledFlatc bundled = BundledFlatc.forThisSystem();
        Configuration archive = project.getConfigurations()
                .detachedConfiguration(project.getDependencies()
                        .create(String.join(":", BundledFlatc.MODULE, BundledFlatc.VERSION, bundled.classifier()) + "@"
                                + bundled.extension()));
        Directory home = project.getLayout().getProjectDirectory();
        return settings.getFlatc()
                // A daemon's working folder is not the project's.
                .map(name -> new File(name).getParent() == null
                        ? name
                        : home.file(name).getAsFile().getPath())
                .orElse(archive.getElements()
                        .map(files -> files.iterator().next().getAsFile().getPath()));
    }
}
