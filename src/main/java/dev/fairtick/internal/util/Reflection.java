package dev.fairtick.internal.util;

import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the JDK's reflection does not tell by itself. */
public final class Reflection {
    private Reflection() {}

    /** Own and inherited methods of any visibility, less those that are overridden or that the compiler made. */
    public static List<Method> methodsOf(Class<?> type) {
        return methodsOf(type, method -> List.of(method.getParameterTypes()));
    }

    /** As {@link #methodsOf(Class)}, and less a generic method that is overridden for the class's own type argument. */
    public static List<Method> resolvedMethodsOf(Class<?> type, List<String> names) {
        return methodsOf(type, method -> names.contains(method.getName()) ? parametersIn(type, method) : List.of())
                .stream()
                .filter(method -> names.contains(method.getName()))
                .toList();
    }

    /** The method's parameters, with each type variable replaced by what the class gives for it. */
    public static List<Class<?>> parametersIn(Class<?> type, Method method) {
        Class<?>[] parameters = method.getParameterTypes();
        Type[] declared = method.getGenericParameterTypes();
        for (int i = 0; i < declared.length; i++) {
            if (declared[i] instanceof TypeVariable<?> && argumentFor(declared[i], type) instanceof Class<?> given) {
                parameters[i] = given;
            }
        }
        return List.of(parameters);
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

    private static List<Method> methodsOf(Class<?> type, Function<Method, List<Class<?>>> parameters) {
        Map<String, Method> bySignature = new TreeMap<>();
        Stream.concat(
                        lineageOf(type).flatMap(level -> Arrays.stream(level.getDeclaredMethods())),
                        Arrays.stream(type.getMethods()))
                .filter(method -> !method.isSynthetic() && !method.isBridge())
                .forEach(method -> bySignature.putIfAbsent(method.getName() + parameters.apply(method), method));
        return List.copyOf(bySignature.values());
    }

    public static String signatureOf(Method method) {
        return Arrays.stream(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(", ", method.getName() + "(", ")"));
    }

    /** Whether the code of the class, of its supertypes or of the classes around them may call the method on it. */
    public static boolean mayBeCalledWithin(Class<?> type, Method method) {
        String name = method.getName();
        String descriptor = MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                .toMethodDescriptorString();
        List<Class<?>> own = supertypesOf(type).toList();
        List<Class<?>> owners =
                own.stream().filter(owner -> leadsTo(owner, method)).toList();
        return own.stream()
                .flatMap(level -> Arrays.stream(level.getNestMembers()))
                .distinct()
                .anyMatch(caller -> {
                    ConstantPool pool = ConstantPool.of(caller);
                    if (pool == null) {
                        return own.contains(caller) && hasBridgeFor(caller, method);
                    }
                    // A dynamic language calls by the name alone, which tells something only in the class's own code.
                    return owners.stream().anyMatch(owner -> pool.calls(owner, name, descriptor))
                            || (pool.hasString(name) && isWithin(caller, own));
                });
    }

    /** A call through a supertype stops at a private or static namesake there. */
    private static boolean leadsTo(Class<?> owner, Method method) {
        return Arrays.stream(owner.getDeclaredMethods())
                .noneMatch(other -> !other.equals(method)
                        && other.getName().equals(method.getName())
                        && Arrays.equals(other.getParameterTypes(), method.getParameterTypes())
                        && (other.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) != 0);
    }

    private static boolean isWithin(Class<?> inner, List<Class<?>> outers) {
        return Stream.<Class<?>>iterate(inner, Objects::nonNull, Class::getEnclosingClass)
                .anyMatch(outers::contains);
    }

    /** With the class itself, and with interfaces. */
    private static Stream<Class<?>> supertypesOf(Class<?> type) {
        return lineageOf(type)
                .flatMap(level -> Stream.concat(
                        Stream.<Class<?>>of(level),
                        Arrays.stream(level.getInterfaces()).flatMap(Reflection::supertypesOf)));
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
