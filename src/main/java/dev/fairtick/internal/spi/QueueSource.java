package dev.fairtick.internal.spi;

/** Lets the engine read a public queue's rules, which its API does not show. */
public abstract class QueueSource<P> {
    final QueueRules<P> rules;

    protected QueueSource(QueueRules<P> rules) {
        this.rules = rules;
    }
}
