package dev.fairtick.game;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.spi.SnapshotGap;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Reflection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * A hash of each field of a studio's objects, with all that it reaches. A snapshot holds them, so a field that its hooks
 * forgot shows when it is restored, and not only once it has changed a result. Where two equal states differ here, that
 * costs a slower rebuild and no more.
 */
final class Fingerprints {
    /** Bounds the loop's time. No snapshot has room for so many. */
    private static final int MOST_OBJECTS = 1_000_000;

    /** The library restores these itself, or they hold nothing between ticks. */
    private static final List<Class<?>> NO_STATE = List.of(
            Game.class,
            GameType.class,
            FlatBufferBuilder.class,
            FairRandom.class,
            CosmeticRandom.class,
            History.class,
            Turns.class,
            Scorecard.class,
            Responder.class,
            World.class,
            Logger.class);

    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            return Reflection.lineageOf(type)
                    .takeWhile(level -> level != Game.class && level != Player.class && !isOfJdk(level))
                    .flatMap(level ->
                            Arrays.stream(level.getDeclaredFields()).sorted(Comparator.comparing(Field::getName)))
                    .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
                    .toList();
        }
    };

    private final boolean keepsFieldsApart;
    private final List<String> names = new ArrayList<>();
    private final List<Long> hashes = new ArrayList<>();

    /** A second reference to an object counts by the order in which it was first met. */
    private final IdentityHashMap<Object, Integer> met = new IdentityHashMap<>();

    private String name = "";

    /** Apart, no field's hash depends on what the fields before it reach. */
    Fingerprints(boolean keepsFieldsApart) {
        this.keepsFieldsApart = keepsFieldsApart;
    }

    Map<String, Long> byName() {
        Map<String, Long> all = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            all.put(names.get(i), hashes.get(i));
        }
        return all;
    }

    void addFieldsOf(Object owner, String whose) {
        name = owner.getClass().getName();
        for (Field field : FIELDS.get(owner.getClass())) {
            add(field.getDeclaringClass().getSimpleName() + "." + field.getName() + whose, valueOf(field, owner));
        }
    }

    void add(String what, @Nullable Object value) {
        name = what;
        names.add(what);
        if (keepsFieldsApart) {
            met.clear();
        }
        try {
            hashes.add(hash(value));
        } catch (StackOverflowError deep) {
            throw new SnapshotGap(what + " is nested too deeply to be checked");
        }
    }

    /** When restoring, it throws unless they are as they were saved. */
    void transfer(StateTransfer state) {
        List<Long> saved = state.passEach(hashes, 0L, state::pass);
        if (saved.size() != hashes.size()) {
            throw new SnapshotGap("the game has gained or lost a field");
        }
        for (int i = 0; i < saved.size(); i++) {
            if (!saved.get(i).equals(hashes.get(i))) {
                throw new SnapshotGap(names.get(i) + " is not what it was when the snapshot was taken");
            }
        }
    }

    private long hash(@Nullable Object value) {
        if (value == null || (value instanceof Timer timer && timer.stopped)) {
            return 0;
        } else if (value instanceof Timer timer) {
            return mix(1, timer.sequence);
        } else if (value instanceof Player<?> player) {
            return mix(2, player.getUserId());
        } else if (value instanceof Enum<?> constant) {
            return mix(3, constant.name().hashCode());
        } else if (value instanceof CharSequence
                || value instanceof Boolean
                || value instanceof Character
                || value instanceof Class) {
            return mix(4, value.toString().hashCode());
        } else if (value instanceof Number number && isOfJdk(value.getClass())) {
            return mix(mix(5, number.longValue()), Double.doubleToLongBits(number.doubleValue()));
        } else if (NO_STATE.stream().anyMatch(type -> type.isInstance(value))) {
            return 6;
        }
        // Equal values may be one object in one game and two in the other, as empty lists are.
        boolean isValue = value instanceof Record || (value instanceof Collection<?> items && items.isEmpty());
        Integer before = met.putIfAbsent(isValue ? new Object() : value, met.size());
        if (met.size() > MOST_OBJECTS) {
            throw new SnapshotGap(name + " reaches too many objects to be checked");
        }
        return before != null ? mix(7, before) : hashContent(value);
    }

    private long hashContent(Object value) {
        long sum = 8;
        if (value instanceof Object[] items) {
            return hashItems(Arrays.asList(items), true);
        } else if (value.getClass().isArray()) {
            return mix(sum, Arrays.deepHashCode(new Object[] {value}));
        } else if (value instanceof Collection<?> items) {
            sum = hashItems(items, items instanceof List || items instanceof Deque || items instanceof LinkedHashSet);
        } else if (value instanceof Map<?, ?> map) {
            sum = hashItems(
                    map.entrySet().stream()
                            .map(entry -> Arrays.asList(entry.getKey(), entry.getValue()))
                            .toList(),
                    map instanceof LinkedHashMap);
        } else if (value instanceof Optional<?> optional) {
            return mix(sum, hash(optional.orElse(null)));
        } else if (isOfJdk(value.getClass())) {
            return hashOpaque(value);
        } else if (!value.getClass().isHidden()) {
            sum = value.getClass().getName().hashCode();
        }
        for (Field field : FIELDS.get(value.getClass())) {
            sum = mix(sum, hash(valueOf(field, value)));
        }
        return sum;
    }

    private long hashItems(Collection<?> items, boolean inOrder) {
        long sum = 9;
        for (Object item : items) {
            sum = inOrder ? mix(sum, hash(item)) : sum + mix(0, hash(item));
        }
        return sum;
    }

    /** The JDK does not show its fields. */
    private long hashOpaque(Object value) {
        if (value instanceof ByteBuffer bytes) {
            return mix(bytes.position(), bytes.duplicate().clear().hashCode());
        } else if (value.getClass() == Object.class || value.getClass().isHidden()) {
            return 10;
        } else if (value instanceof OptionalInt || value instanceof OptionalLong || value instanceof OptionalDouble) {
            return value.hashCode();
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        } catch (IOException e) {
            throw new SnapshotGap(name + " reaches a " + value.getClass().getName() + ", which cannot be checked");
        }
        return Arrays.hashCode(bytes.toByteArray());
    }

    private @Nullable Object valueOf(Field field, Object owner) {
        try {
            field.setAccessible(true);
            return field.get(owner);
        } catch (IllegalAccessException | InaccessibleObjectException e) {
            throw new SnapshotGap(name + " cannot be checked until its module opens "
                    + field.getDeclaringClass().getPackageName() + " to Fairtick");
        }
    }

    private static boolean isOfJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    private static long mix(long sum, long value) {
        long mixed = (sum * 31 + value + 1) * 0x9E3779B97F4A7C15L;
        return mixed ^ mixed >>> 29;
    }
}
