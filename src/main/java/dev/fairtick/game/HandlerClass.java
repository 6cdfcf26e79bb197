package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.util.Reflection;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** A class of {@link GameType.Builder#handlers}, with its methods resolved once. */
final class HandlerClass {
    private static final List<String> HOOKS = List.of("validate", "on", "onRefused");
    private static final MethodType ACTION = MethodType.methodType(void.class, Object.class, Table.class);

    final Class<?> type;
    private final Constructor<?> constructor;
    private final List<Field> playerFields;

    HandlerClass(Class<?> type, Class<?> playerType) {
        this.type = type;
        try {
            constructor = opened(type.getDeclaredConstructor());
        } catch (NoSuchMethodException e) {
            throw refusal("needs a constructor with no arguments, and must not be an inner class");
        }
        if (Modifier.isAbstract(type.getModifiers())) {
            throw refusal("is abstract");
        }
        // A base class may have a field of its own, which the subclass's hides.
        List<Field> named = Reflection.lineageOf(type)
                .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
                .filter(field -> field.getName().equals("player"))
                .toList();
        playerFields = named.stream()
                .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.FINAL)) == 0
                        && field.getType().isAssignableFrom(playerType))
                .map(this::opened)
                .toList();
        if (named.isEmpty() || !playerFields.contains(named.get(0))) {
            throw refusal("needs a field '" + playerType.getSimpleName()
                    + " player', neither static nor final, which gets the sender");
        }
    }

    /** Whether a class that a scan has found is meant as a handler, even if it is a faulty one. */
    static boolean isMeant(Class<?> type) {
        return !Modifier.isAbstract(type.getModifiers()) && hasHooks(type);
    }

    /** Whether a class that a scan has found is meant for handlers to extend. */
    static boolean isBase(Class<?> type) {
        return Modifier.isAbstract(type.getModifiers()) && hasHooks(type);
    }

    private static boolean hasHooks(Class<?> type) {
        return Stream.of(MessageHandler.class, Game.class, Player.class)
                        .noneMatch(other -> other.isAssignableFrom(type))
                && Reflection.methodsOf(type, HOOKS).stream()
                        .flatMap(method -> Reflection.parametersIn(type, method).stream())
                        .anyMatch(Table.class::isAssignableFrom);
    }

    /** Adds a handler for each message, in the order of their names. */
    <P extends Player<?>> void addTo(Routes<P> routes) {
        Map<Class<? extends Table>, Map<String, MethodHandle>> byMessage =
                new TreeMap<>(Comparator.comparing(Class::getName));
        for (Method method : Reflection.methodsOf(type, HOOKS)) {
            byMessage
                    .computeIfAbsent(messageOf(method), message -> new HashMap<>())
                    .put(method.getName(), handleOf(method));
        }
        if (byMessage.isEmpty()) {
            throw refusal("has no method like on(Message)");
        }

        byMessage.forEach((message, hooks) -> {
            MethodHandle on = hooks.get("on");
            if (on == null) {
                throw refusal("has " + new TreeSet<>(hooks.keySet()) + " for " + message.getSimpleName()
                        + ", which would never be called: add on(" + message.getSimpleName() + ") to the same class");
            }
            routes.add(message, new ReflectedHandler<>(this, hooks.get("validate"), on, hooks.get("onRefused")), false);
        });
    }

    Object newInstance(Player<?> sender) {
        try {
            Object instance = constructor.newInstance();
            for (Field field : playerFields) {
                field.set(instance, sender);
            }
            return instance;
        } catch (InvocationTargetException e) {
            Throwable thrown = e.getCause();
            String advice = thrown instanceof NullPointerException
                    ? ". The field player is null during construction: use it only in methods"
                    : "";
            throw new IllegalStateException(
                    "The constructor of " + type.getName() + " threw " + thrown + advice, thrown);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Cannot create a " + type.getName(), e);
        }
    }

    private Class<? extends Table> messageOf(Method method) {
        List<Class<?>> parameters = Reflection.parametersIn(type, method);
        if (parameters.size() != 1
                || parameters.get(0) == Table.class
                || !Table.class.isAssignableFrom(parameters.get(0))
                || Modifier.isStatic(method.getModifiers())) {
            throw refusal(
                    "has " + Reflection.signatureOf(method) + ", which would never be called: it must not be static,"
                            + " and must take one message, with its type written out. Give any other method another name");
        }
        return parameters.get(0).asSubclass(Table.class);
    }

    private MethodHandle handleOf(Method method) {
        boolean validates = method.getName().equals("validate");
        if (validates && !List.of(boolean.class, Boolean.class, Object.class).contains(method.getReturnType())) {
            throw refusal("has " + Reflection.signatureOf(method) + ", which must return a boolean");
        }
        try {
            return MethodHandles.lookup()
                    .unreflect(opened(method))
                    .asType(validates ? ACTION.changeReturnType(Object.class) : ACTION);
        } catch (IllegalAccessException e) {
            throw new IllegalArgumentException("Cannot call " + method, e);
        }
    }

    private <T extends AccessibleObject & Member> T opened(T member) {
        Class<?> declarer = member.getDeclaringClass();
        if (!member.trySetAccessible()) {
            throw refusal("is out of reach. Add to the module-info.java of "
                    + declarer.getModule().getName() + ": opens " + declarer.getPackageName() + " to "
                    + getClass().getModule().getName() + ";");
        }
        return member;
    }

    private IllegalArgumentException refusal(String why) {
        return new IllegalArgumentException("The handler " + type.getName() + " " + why);
    }
}
