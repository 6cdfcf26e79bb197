package dev.fairtick.internal.codegen;

import java.util.Locale;

/** Where on Maven Central the plugins find a flatc. */
public record BundledFlatc(String classifier, String extension) {
    public static final String MODULE = "com.github.davidmoten:flatbuffers-compiler";
    public static final String VERSION = "2.0.8";

    public static BundledFlatc forThisSystem() {
        String system = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
        return system.startsWith("windows")
                ? new BundledFlatc("distribution-windows", "zip")
                : new BundledFlatc(system.startsWith("mac") ? "distribution-osx" : "distribution-linux", "tar.gz");
    }
}
