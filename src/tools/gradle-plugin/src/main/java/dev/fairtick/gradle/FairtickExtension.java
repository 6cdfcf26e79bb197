package dev.fairtick.gradle;

import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;

/** The {@code fairtick} block of a build script. */
public interface FairtickExtension {
    /** The folder of schemas; {@code src/main/fbs} by default. */
    DirectoryProperty getSchemas();

    /** Further folders in which to look for included files. */
    ConfigurableFileCollection getIncludePaths();

    /** The Java package of tables with no namespace; {@code messages} by default. */
    Property<String> getDefaultPackage();

    /** A file, or a name on the PATH, to run in place of the bundled flatc; {@code -Pflatc} by default. */
    Property<String> getFlatc();

    /** Further arguments for flatc. */
    ListProperty<String> getFlatcFlags();
}
