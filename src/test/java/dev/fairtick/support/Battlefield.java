package dev.fairtick.support;

import dev.fairtick.fixture.army.Army;
import dev.fairtick.fixture.army.NamedUnit;
import dev.fairtick.fixture.army.Unit;
import dev.fairtick.game.MessageBuilder;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Two hundred units, of which twenty move in each step. A viewer in the middle sees about eighty. */
public final class Battlefield {
    private static final int UNITS = 200;
    private static final float SIDE = 1_000;
    private static final float SIGHT = 357;

    private final Random random;
    private final MessageBuilder out = new MessageBuilder();
    private final float[] x = new float[UNITS];
    private final float[] y = new float[UNITS];
    private final float[] heading = new float[UNITS];
    private final String[] names = new String[UNITS];
    private int tick;

    public Battlefield(long seed) {
        random = new Random(seed);
        for (int unit = 0; unit < UNITS; unit++) {
            x[unit] = random.nextFloat(SIDE);
            y[unit] = random.nextFloat(SIDE);
            heading[unit] = random.nextFloat(6.28f);
            names[unit] = List.of("orc", "archer", "catapult", "dragon rider").get(random.nextInt(4)) + " " + unit;
        }
    }

    public Battlefield step(float speed) {
        tick++;
        random.ints(0, UNITS).distinct().limit(UNITS / 10).forEach(unit -> {
            heading[unit] = random.nextInt(8) == 0 ? random.nextFloat(6.28f) : heading[unit];
            x[unit] = (x[unit] + SIDE + speed * (float) StrictMath.cos(heading[unit])) % SIDE;
            y[unit] = (y[unit] + SIDE + speed * (float) StrictMath.sin(heading[unit])) % SIDE;
        });
        return this;
    }

    public MessageBuilder asStructs() {
        Army.startUnitsVector(out, UNITS);
        for (int unit = UNITS - 1; unit >= 0; unit--) {
            Unit.createUnit(out, unit, 100, x[unit], y[unit], heading[unit]);
        }
        return out.end(Army.createArmy(out, Army.OPCODE, tick, out.endVector(), 0));
    }

    public MessageBuilder asTables() {
        int[] seen = IntStream.range(0, UNITS)
                .filter(unit -> Math.hypot(x[unit] - SIDE / 2, y[unit] - SIDE / 2) < SIGHT)
                .map(unit -> NamedUnit.createNamedUnit(
                        out, unit, 100, x[unit], y[unit], heading[unit], out.createString(names[unit])))
                .toArray();
        return out.end(Army.createArmy(out, Army.OPCODE, tick, 0, out.createVectorOfTables(seen)));
    }
}
