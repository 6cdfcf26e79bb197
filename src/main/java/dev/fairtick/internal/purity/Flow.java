package dev.fairtick.internal.purity;

import static dev.fairtick.internal.purity.Disorder.ITSELF;
import static dev.fairtick.internal.purity.Disorder.NONE;

import dev.fairtick.internal.purity.Listing.Instruction;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows each value with a {@link Disorder} through variables, fields and calls, to see whether code walks over it. */
final class Flow {
    private static final String MAKES =
            "java.util.((Set|Map).(of|copyOf|ofEntries)|stream.Collectors.toUnmodifiable(Set|Map))";
    /** With no parameter, or one that is no collection or array, or one pair. */
    private static final String HAS_ONE_ORDER =
            "\\((Ljava/lang/Object;)?\\).*(Set|Map);|\\((Ljava/lang/Object;){2}\\).*Map;";

    private static final String HASHES = "java.util.(Hash(Set|Map).<init>|stream.Collectors.(toSet|toMap|groupingBy))";
    private static final String WRAPS =
            "java.util.(Collections.(unmodifiable|synchronized).*|Objects.requireNonNull|stream.Stream.collect)";
    private static final String VIEWS = "keySet|values|entrySet|stream|filter|(flatM|m)ap.*|boxed|distinct";
    private static final String TAKES_ITEM = "get|getOrDefault|getValue|computeIfAbsent|next|remove|poll.*|peek.*|pop";
    private static final String WALKS = "iterator|forEach.*|toArray|toString|toList|collect|find.*|limit|skip";
    private static final String BREAKS_TIES = "java.util.(stream.Stream.(m(ax|in)|sorted)|Collections.m(ax|in))";
    private static final String HAS_NO_TIES = ".*\\.(naturalOrder|reverseOrder|comparingByKey|thenComparing.*)";
    private static final String COPIES_IN_ORDER =
            "java.util.(\\w*List|\\w*Deque|Linked\\w+).(<init>|addAll|putAll|copyOf)"
                    + "|java.lang.String(Builder)?.(join|valueOf|append)|.*makeConcatWithConstants";

    private final GameCode game;
    private final Map<Field, Integer> fields;
    private final IdentityHashMap<Listing, Integer> returned = new IdentityHashMap<>();

    /** The variables that are being followed, so that a recursion ends. */
    private final Set<List<Object>> open = new HashSet<>();

    private String origin = "";
    private boolean hasLearnt;
    private @Nullable String walk;

    Flow(GameCode game, Map<Field, Integer> fields) {
        this.game = game;
        this.fields = new HashMap<>(fields);
    }

    /** Null if there is none. */
    @Nullable
    String firstWalkIn(Collection<Listing> methods) {
        do {
            hasLearnt = false;
            methods.forEach(this::followAllOf);
        } while (hasLearnt && walk == null);
        return walk;
    }

    private void followAllOf(Listing method) {
        for (int at = 0; at < method.code().size(); at++) {
            Instruction instruction = method.code().get(at);
            origin = instruction.owner().replaceFirst(".*[.$]", "") + "." + instruction.member();
            int disorder = madeBy(instruction);
            if (disorder != NONE) {
                learn(returned, method, follow(method, at, disorder));
            } else if (instruction.names(HASHES) && !instruction.descriptor().contains("Supplier")) {
                learn(returned, method, followHashTable(method, at));
            }
        }
    }

    private int madeBy(Instruction instruction) {
        if (instruction.op().startsWith("get")) {
            return game.fieldOf(instruction).map(fields::get).orElse(NONE);
        } else if (instruction.names(MAKES)) {
            return instruction.descriptor().matches(HAS_ONE_ORDER) ? NONE : ITSELF;
        }
        return instruction.isCall()
                ? game.calleesOf(instruction)
                        .mapToInt(callee -> returned.getOrDefault(callee, NONE))
                        .reduce(NONE, (a, b) -> a | b)
                : NONE;
    }

    /** Only the function that makes its keys, or the variable that takes it, says what they are. */
    private int followHashTable(Listing method, int madeAt) {
        List<Instruction> code = method.code();
        int keyedAt = code.get(madeAt - 1).names("java.util.stream.Stream.map") ? madeAt - 1 : madeAt;
        Instruction function = method.firstArgumentOf(keyedAt);
        if (function.op().equals("invokedynamic") && hashesByIdentity(function.owner())) {
            return follow(method, madeAt, ITSELF);
        }
        int at = madeAt + 1;
        while (code.get(at).op().equals("checkcast") || code.get(at).names(WRAPS)) {
            at++;
        }
        return code.get(at).op().equals("astore")
                        && hashesByIdentity(
                                method.keyTypes().get(code.get(at + 1).offset()))
                ? followLocal(method, at + 1, code.get(at).slot(), ITSELF)
                : NONE;
    }

    private boolean hashesByIdentity(@Nullable String keys) {
        return keys != null
                && game.find(keys).filter(Disorder::hashesByIdentity).isPresent();
    }

    /** Follows what an instruction has pushed. It returns what of that the method returns. */
    private int follow(Listing method, int pushedAt, int pushed) {
        List<Instruction> code = method.code();
        int disorder = pushed;
        int above = 0;
        for (int at = pushedAt + 1;
                at < code.size() && disorder != NONE && code.get(at).pops() >= 0;
                at++) {
            Instruction next = code.get(at);
            if (next.pops() <= above) {
                above += next.pushes() - next.pops();
            } else if (next.op().equals("astore")) {
                return followLocal(method, at + 1, next.slot(), disorder);
            } else if (next.op().equals("areturn")) {
                return disorder;
            } else {
                disorder = passThrough(method, at, next.pops() - 1 - above, disorder);
                above = 0;
            }
        }
        return NONE;
    }

    private int followLocal(Listing method, int from, int slot, int disorder) {
        List<Object> variable = List.of(method.owner(), method.name(), method.descriptor(), from, slot, disorder);
        int result = NONE;
        if (open.add(variable)) {
            for (int at = from; at < method.code().size(); at++) {
                Instruction next = method.code().get(at);
                if (next.slot() == slot && next.op().equals("astore")) {
                    break;
                } else if (next.slot() == slot && next.op().equals("aload")) {
                    result |= follow(method, at, disorder);
                }
            }
            open.remove(variable);
        }
        return result;
    }

    /** Returns what an instruction pushes that takes such a value as this argument. */
    private int passThrough(Listing method, int at, int argument, int disorder) {
        Instruction taker = method.code().get(at);
        if (taker.op().startsWith("put")) {
            game.fieldOf(taker).ifPresent(field -> learn(fields, field, disorder));
            return NONE;
        } else if (!taker.isCall()) {
            return taker.op().equals("checkcast") ? disorder : taker.op().equals("aaload") ? disorder >> 1 : NONE;
        }
        boolean isReceiver =
                argument == 0 && taker.hasReceiver() && taker.owner().startsWith("java.");
        if ((disorder & ITSELF) != 0 && walk == null && walks(method, at, isReceiver)) {
            walk = method.owner().getSimpleName() + "." + method.name() + " walks over " + origin;
        }
        if (!isReceiver) {
            return taker.names(WRAPS)
                    ? disorder
                    : game.calleesOf(taker)
                            .mapToInt(callee -> followLocal(callee, 0, taker.slotOf(argument), disorder))
                            .reduce(NONE, (a, b) -> a | b);
        }
        int ofItems = disorder & ~ITSELF;
        return switch (taker.member()) {
            case "values", "stream", "iterator" -> disorder;
            case "entrySet" -> (disorder & ITSELF) | ofItems << 1;
            default ->
                taker.member().matches(VIEWS)
                        ? disorder & ITSELF
                        : taker.member().matches(TAKES_ITEM) ? ofItems >> 1 : NONE;
        };
    }

    private static boolean walks(Listing method, int at, boolean isReceiver) {
        Instruction taker = method.code().get(at);
        if (taker.names(BREAKS_TIES)) {
            return taker.descriptor().contains("Comparator")
                    && !method.code().get(at - 1).names(HAS_NO_TIES);
        }
        return isReceiver ? taker.member().matches(WALKS) : taker.names(COPIES_IN_ORDER);
    }

    private <K> void learn(Map<K, Integer> known, K key, int disorder) {
        int before = known.getOrDefault(key, NONE);
        // The mask ends a chain that would nest a value deeper with each round.
        int after = (before | disorder) & 0xFF;
        hasLearnt |= after != before;
        known.put(key, after);
    }
}
