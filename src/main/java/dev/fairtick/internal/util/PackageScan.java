package dev.fairtick.internal.util;

import java.io.File;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Finds the classes of a package, which a class loader cannot list. */
public final class PackageScan {
    private PackageScan() {}

    /** The classes in a package and below it, by name, not yet initialised. */
    public static List<Class<?>> classesIn(String packageName, ClassLoader loader) throws IOException {
        String folder = packageName.replace('.', '/');
        Set<String> files = new TreeSet<>();
        for (URL root : Collections.list(loader.getResources(folder))) {
            filesUnder(root, folder).stream()
                    .filter(file -> isClassUnder(folder, file))
                    .forEach(files::add);
        }
        for (String jar : jarsOf(loader)) {
            filesInJar(jar, folder).stream()
                    .filter(file -> isClassUnder(folder, file) && loader.getResource(file) != null)
                    .forEach(files::add);
        }
        List<Class<?>> classes = new ArrayList<>();
        for (String file : files) {
            try {
                classes.add(Class.forName(file.replaceFirst("\\.class$", "").replace('/', '.'), false, loader));
            } catch (ClassNotFoundException | LinkageError e) {
                throw new IOException(file + " cannot be loaded: " + e, e);
            }
        }
        return classes;
    }

    private static List<String> filesUnder(URL root, String folder) throws IOException {
        if (root.openConnection() instanceof JarURLConnection jar) {
            String entry = Objects.requireNonNullElse(jar.getEntryName(), "");
            // A jar can keep its classes in a folder of its own.
            String prefix = entry.substring(0, Math.max(0, entry.lastIndexOf(folder)));
            jar.setUseCaches(false);
            try (JarFile file = jar.getJarFile()) {
                return file.stream()
                        .map(JarEntry::getName)
                        .filter(name -> name.startsWith(prefix))
                        .map(name -> name.substring(prefix.length()))
                        .toList();
            }
        }
        try {
            Path start = Path.of(root.toURI());
            try (Stream<Path> files = Files.walk(start)) {
                return files.map(file ->
                                folder + "/" + start.relativize(file).toString().replace(File.separatorChar, '/'))
                        .toList();
            }
        } catch (URISyntaxException | FileSystemNotFoundException e) {
            throw new IOException(root + " is neither a folder nor in a jar", e);
        }
    }

    /** A loader finds a package only in a jar that has entries for its folders, so the jars are also searched one by one. */
    private static Set<String> jarsOf(ClassLoader loader) throws IOException {
        List<String> places = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path", "").split(File.pathSeparator, -1)) {
            places.add(new File(entry).toURI().toString());
        }
        ModuleLayer.boot()
                .configuration()
                .modules()
                .forEach(
                        module -> module.reference().location().ifPresent(location -> places.add(location.toString())));
        for (ClassLoader level = loader; level != null; level = level.getParent()) {
            if (level instanceof URLClassLoader withUrls) {
                Arrays.stream(withUrls.getURLs()).forEach(url -> places.add(url.toString()));
            }
        }
        Set<String> jars = new TreeSet<>();
        places.stream()
                .filter(place -> place.startsWith("file:") && !place.endsWith("/"))
                .forEach(place -> jars.add("jar:" + place.replace(" ", "%20") + "!/"));
        // These include the jars that another's Class-Path names.
        Collections.list(loader.getResources(JarFile.MANIFEST_NAME)).stream()
                .filter(manifest -> manifest.getProtocol().equals("jar"))
                .forEach(manifest -> jars.add(manifest.toString().replace(JarFile.MANIFEST_NAME, "")));
        return jars;
    }

    private static List<String> filesInJar(String jar, String folder) {
        try {
            return filesUnder(URI.create(jar).toURL(), folder);
        } catch (IOException | IllegalArgumentException notAJar) {
            // A class loader passes over such an entry too.
            return List.of();
        }
    }

    private static boolean isClassUnder(String folder, String file) {
        return file.startsWith(folder + "/") && file.endsWith(".class") && !file.contains("-");
    }
}
