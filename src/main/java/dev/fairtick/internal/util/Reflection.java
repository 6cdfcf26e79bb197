package dev.fairtick.internal.util;

import java.io.File;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the JDK's reflection does not tell by itself. */
public final class Reflection {
    private Reflection() {}

    /** Own and inherited methods of any visibility, less those that are overridden or that the compiler made. */
    public static List<Method> methodsOf(Class<?> type) {
        Map<String, Method> bySignature = new TreeMap<>();
        Stream.concat(
                        lineageOf(type).flatMap(level -> Arrays.stream(level.getDeclaredMethods())),
                        Arrays.stream(type.getMethods()))
                .filter(method -> !method.isSynthetic() && !method.isBridge())
                .forEach(method -> bySignature.putIfAbsent(
                        method.getName() + Arrays.toString(method.getParameterTypes()), method));
        return List.copyOf(bySignature.values());
    }

    public static String signatureOf(Method method) {
        return Arrays.stream(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(", ", method.getName() + "(", ")"));
    }

    /** Whether the code of the class, of its ancestors or of the classes around it names the method. */
    public static boolean mayBeCalledWithin(Class<?> type, Method method) {
        String descriptor = MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                .toMethodDescriptorString();
        return Stream.concat(lineageOf(type), Stream.of(method.getDeclaringClass()))
                .flatMap(level -> Arrays.stream(level.getNestMembers()))
                .distinct()
                .anyMatch(caller -> {
                    ConstantPool pool = ConstantPool.of(caller);
                    return pool != null ? pool.refersTo(method.getName(), descriptor) : hasBridgeFor(caller, method);
                });
    }

    /** The classes in a package and below it, by name, not yet initialised. */
    public static List<Class<?>> classesIn(String packageName, ClassLoader loader) throws IOException {
        String folder = packageName.replace('.', '/');
        Set<String> files = new TreeSet<>();
        for (URL root : Collections.list(loader.getResources(folder))) {
            filesUnder(root, folder).stream()
                    .filter(file -> file.startsWith(folder + "/") && file.endsWith(".class") && !file.contains("-"))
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
            String entry = jar.getEntryName();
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

    private static boolean hasBridgeFor(Class<?> type, Method method) {
        return Arrays.stream(type.getDeclaredMethods())
                .anyMatch(other -> other.isBridge()
                        && other.getName().equals(method.getName())
                        && other.getParameterCount() == method.getParameterCount());
    }

    private static Stream<Class<?>> lineageOf(Class<?> type) {
        return Stream.iterate(type, level -> level != null && level != Object.class, Class::getSuperclass);
    }
}
