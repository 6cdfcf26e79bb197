package dev.fairtick.internal.codegen;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.model.Resource;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.jspecify.annotations.Nullable;

/** The goal {@code fairtick:generate}. Maven fills the fields as META-INF/maven/plugin.xml says. */
@SuppressWarnings("NullAway.Init")
public final class GenerateMojo extends AbstractMojo {
    private MavenProject project;
    private RepositorySystem repositories;
    private RepositorySystemSession repositorySession;
    private File schemas;
    private File outputDirectory;
    private Map<String, String> outputDirectories = new HashMap<>();
    private String[] languages;
    private File[] includePaths = {};
    private String[] flatcFlags = {};
    private String defaultPackage;
    private @Nullable String flatc;

    @Override
    public void execute() throws MojoFailureException {
        try {
            Generation generation = new Generation(
                    schemas.toPath(),
                    outputDirectory.toPath(),
                    flatc != null ? flatc : bundledFlatc(),
                    List.of(languages),
                    defaultPackage,
                    Stream.of(includePaths).map(File::toPath).toList(),
                    List.of(flatcFlags),
                    outputDirectories.entrySet().stream()
                            .collect(Collectors.toMap(
                                    Map.Entry::getKey,
                                    own -> project.getBasedir().toPath().resolve(own.getValue()))));
            generationsIn(getPluginContext()).add(generation);
            boolean ran = generation.runIfStale();
            getLog().info(
                            ran
                                    ? "Generated " + String.join(",", languages) + " in " + outputDirectory
                                    : "Schemas are unchanged");
        } catch (IOException | ArtifactResolutionException | IllegalArgumentException e) {
            throw new MojoFailureException(e.getMessage(), e);
        }
        project.addCompileSourceRoot(new File(outputDirectory, "java").getPath());
        Resource binarySchemas = new Resource();
        binarySchemas.setDirectory(new File(outputDirectory, "resources").getPath());
        project.addResource(binarySchemas);
    }

    /** Those of a project that have run in this build. */
    @SuppressWarnings("unchecked") // Maven's map is raw.
    public static List<Generation> generationsIn(Map<?, ?> pluginContext) {
        return ((Map<String, List<Generation>>) pluginContext).computeIfAbsent("generations", key -> new ArrayList<>());
    }

    private String bundledFlatc() throws ArtifactResolutionException {
        BundledFlatc bundled = BundledFlatc.forThisSystem();
        var artifact = new DefaultArtifact(
                String.join(":", BundledFlatc.MODULE, bundled.extension(), bundled.classifier(), BundledFlatc.VERSION));
        var request = new ArtifactRequest(artifact, project.getRemotePluginRepositories(), null);
        return repositories
                .resolveArtifact(repositorySession, request)
                .getArtifact()
                .getFile()
                .getPath();
    }
}
