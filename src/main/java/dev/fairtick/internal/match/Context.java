package dev.fairtick.internal.match;

import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.util.Bounds;

/** What every match of an engine shares. */
final class Context {
    final Host host;
    final Bounds bounds;
    final Stats stats;
    final Toolbox tools = new Toolbox();

    Context(Host host, Bounds bounds, Stats stats) {
        this.host = host;
        this.bounds = bounds;
        this.stats = stats;
    }
}
