package dev.fairtick.internal.util;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the JDK's reflection does not tell by itself. */
public final class Reflection {
    private Reflection() {}

    /**
     * Own and inherited methods of these names and any visibility, less those that the compiler made or that are
     * overridden, if only for the class's own type argument.
     */
    public static List<Method> methodsOf(Class<?> type, List<String> names) {
        Map<String, Method> bySignature = new TreeMap<>();
        Stream.concat(
                        lineageOf(type).flatMap(level -> Arrays.stream(level.getDeclaredMethods())),
                        Arrays.stream(type.getMethods()))
                .filter(method -> names.contains(method.getName()) && !method.isSynthetic() && !method.isBridge())
                .forEach(method -> bySignature.putIfAbsent(method.getName() + parametersIn(type, method), method));
        return List.copyOf(bySignature.values());
    }

    /** The method's parameters, with each type variable replaced by what the class gives for it. */
    public static List<Class<?>> parametersIn(Class<?> type, Method method) {
        Class<?>[] parameters = method.getParameterTypes();
        Type[] declared = method.getGenericParameterTypes();
        for (int i = 0; i < declared.length; i++) {
            if (declared[i] instanceof TypeVariable<?>) {
                parameters[i] = erasureOf(argumentFor(declared[i], type));
            }
        }
        return List.of(parameters);
    }

    private static Class<?> erasureOf(Type type) {
        if (type instanceof ParameterizedType generic) {
            return erasureOf(generic.getRawType());
        } else if (type instanceof TypeVariable<?> variable) {
            return erasureOf(variable.getBounds()[0]);
        }
        return type instanceof Class<?> plain ? plain : Object[].class;
    }

    private static Type argumentFor(Type variable, Class<?> type) {
        Map<Type, Type> arguments = new HashMap<>();
        // Each class comes before its supertypes, so a variable that it hands on is already known.
        supertypesOf(type)
                .flatMap(level -> Stream.concat(
                        Stream.ofNullable(level.getGenericSuperclass()), Arrays.stream(level.getGenericInterfaces())))
                .forEach(parent -> {
                    if (parent instanceof ParameterizedType generic) {
                        Type[] variables = ((Class<?>) generic.getRawType()).getTypeParameters();
                        Type[] given = generic.getActualTypeArguments();
                        for (int i = 0; i < variables.length; i++) {
                            arguments.put(variables[i], arguments.getOrDefault(given[i], given[i]));
                        }
                    }
                });
        return arguments.getOrDefault(variable, variable);
    }

    public static String signatureOf(Method method) {
        return Arrays.stream(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(", ", method.getName() + "(", ")"));
    }

    /** Whether, in objects of the class, the method takes the place of an interface's that has the same name. */
    public static boolean overrides(Class<?> type, Method method, Method ofInterface) {
        // A generic base may override it for a type variable's erasure, and a generated proxy as the interface has it.
        return Modifier.isPublic(method.getModifiers())
                && Stream.of(type, method.getDeclaringClass(), ofInterface.getDeclaringClass())
                        .anyMatch(level -> parametersIn(level, method).equals(parametersIn(level, ofInterface)));
    }

    /** With the class itself, and with interfaces. */
    private static Stream<Class<?>> supertypesOf(Class<?> type) {
        return lineageOf(type)
                .flatMap(level -> Stream.concat(
                        Stream.<Class<?>>of(level),
                        Arrays.stream(level.getInterfaces()).flatMap(Reflection::supertypesOf)));
    }

    public static Stream<Class<?>> lineageOf(Class<?> type) {
        return Stream.iterate(type, level -> level != null && level != Object.class, Class::getSuperclass);
    }
}
