package dev.fairtick.internal.spi;

import java.util.HashMap;
import java.util.Map;

/** A queue as the host has set it. The game type is empty for the server's first. Immutable. */
public record QueueRules<P>(
        String name,
        String gameType,
        long stake,
        Map<QueueSetting, Integer> settings,
        Map<String, String> parameters,
        P pairing) {
    public static <P> QueueRules<P> of(Opaque<QueueRules<P>> queue) {
        return Contents.of(queue);
    }

    public int get(QueueSetting setting, int otherwise) {
        return settings.getOrDefault(setting, otherwise);
    }

    public QueueRules<P> with(QueueSetting setting, int value) {
        Map<QueueSetting, Integer> all = new HashMap<>(settings);
        all.put(setting, value);
        return new QueueRules<>(name, gameType, stake, Map.copyOf(all), parameters, pairing);
    }

    public QueueRules<P> withGameType(String type) {
        return new QueueRules<>(name, type, stake, settings, parameters, pairing);
    }

    public QueueRules<P> withStake(long amount) {
        return new QueueRules<>(name, gameType, amount, settings, parameters, pairing);
    }

    public QueueRules<P> withParameters(Map<String, String> all) {
        return new QueueRules<>(name, gameType, stake, settings, all, pairing);
    }

    public QueueRules<P> withPairing(P function) {
        return new QueueRules<>(name, gameType, stake, settings, parameters, function);
    }
}
