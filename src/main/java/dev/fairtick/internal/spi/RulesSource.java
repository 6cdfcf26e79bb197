package dev.fairtick.internal.spi;

/** What a GameType extends, so that the engine can have its rules though no public signature names them. */
public abstract class RulesSource {
    final Rules rules;

    protected RulesSource(Rules rules) {
        this.rules = rules;
    }
}
