package dev.fairtick.examples.spring;

import dev.fairtick.Metrics;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.stereotype.Component;

/** The server's metrics as Micrometer's meters. */
@Component
final class GameMeters implements ApplicationListener<ApplicationStartedEvent> {
    private final GameServer server;
    private final MeterRegistry registry;

    GameMeters(GameServer server, MeterRegistry registry) {
        this.server = server;
        this.registry = registry;
    }

    @Override
    public void onApplicationEvent(ApplicationStartedEvent event) {
        for (Metrics.Sample sample : server.get().getMetrics().getSamples()) {
            String name = sample.getName().replaceFirst("_total$", "").replace('_', '.');
            List<Tag> tags = sample.getLabels().entrySet().stream()
                    .map(label -> Tag.of(label.getKey(), label.getValue()))
                    .toList();
            String key = sample.getKey();
            ToDoubleFunction<GameServer> value =
                    source -> source.get().getMetrics().get(key);
            if (sample.isCumulative()) {
                FunctionCounter.builder(name, server, value).tags(tags).register(registry);
            } else {
                Gauge.builder(name, server, value).tags(tags).register(registry);
            }
        }
    }
}
