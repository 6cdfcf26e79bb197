package dev.fairtick.internal.purity;

import dev.fairtick.internal.util.Reflection;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The studio's classes: those that come from the same jar or folder as its game. */
final class GameCode {
    private final Class<?> gameClass;
    private final Map<String, Optional<Class<?>>> byName = new HashMap<>();

    GameCode(Class<?> gameClass) {
        this.gameClass = gameClass;
    }

    boolean includes(Class<?> type) {
        return Objects.equals(
                type.getProtectionDomain().getCodeSource(),
                gameClass.getProtectionDomain().getCodeSource());
    }

    /** Empty for a class that is not the studio's. */
    Stream<Listing> methodsOf(Class<?> type) {
        return includes(type) ? Listing.of(type).stream() : Stream.empty();
    }

    Stream<Listing> calleesOf(Listing.Instruction call) {
        return lineageOf(call.owner())
                .flatMap(this::methodsOf)
                .filter(method -> method.name().equals(call.member())
                        && method.descriptor().equals(call.descriptor()));
    }

    Optional<Field> fieldOf(Listing.Instruction access) {
        return lineageOf(access.owner())
                .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
                .filter(field -> field.getName().equals(access.member()))
                .findFirst();
    }

    /** Any class that the game can see. */
    Optional<Class<?>> find(String name) {
        return byName.computeIfAbsent(name, unused -> {
            try {
                return Optional.of(Class.forName(name, false, gameClass.getClassLoader()));
            } catch (ClassNotFoundException | LinkageError ofNoGame) {
                return Optional.empty();
            }
        });
    }

    private Stream<Class<?>> lineageOf(String name) {
        return find(name).stream().flatMap(Reflection::lineageOf).filter(this::includes);
    }
}
