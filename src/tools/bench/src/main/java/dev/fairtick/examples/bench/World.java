package dev.fairtick.examples.bench;

import dev.fairtick.examples.bench.messages.NamedUnit;
import dev.fairtick.examples.bench.messages.Unit;
import dev.fairtick.examples.bench.messages.WorldState;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** Units of which a tenth move in each tick. Every player is sent the same state. */
final class World extends Game<Player<World>> {
    enum Form {
        STRUCTS,
        /** Structs that all move. */
        SWARM,
        /** With a name each. About eighty are in view, and they enter and leave it. */
        TABLES,
        /** As many bytes as the structs take, all new in each tick. */
        RANDOM
    }

    static final int USUAL_UNITS = 200;
    private static final float SIDE = 1_000;
    private static final float SIGHT = 357;
    private static final float STEP = 5;
    private static final float FULL_TURN = (float) (2 * Math.PI);
    private static final List<String> KINDS = List.of("scout", "pikeman", "trebuchet", "heavy knight");

    private static final class Soldier {
        final int id;
        final String name;
        float x;
        float y;
        float heading;

        Soldier(int id, Random random) {
            this.id = id;
            name = KINDS.get(random.nextInt(KINDS.size())) + " " + id;
            x = random.nextFloat(SIDE);
            y = random.nextFloat(SIDE);
            heading = random.nextFloat(FULL_TURN);
        }

        void march(Random random) {
            if (random.nextInt(8) == 0) {
                heading = random.nextFloat(FULL_TURN);
            }
            x = (x + SIDE + STEP * (float) StrictMath.cos(heading)) % SIDE;
            y = (y + SIDE + STEP * (float) StrictMath.sin(heading)) % SIDE;
        }

        boolean isInView() {
            float east = x - SIDE / 2;
            float north = y - SIDE / 2;
            return east * east + north * north < SIGHT * SIGHT;
        }
    }

    private final Form form;
    private final MessageBuilder out = new MessageBuilder();
    private final List<Soldier> byId = new ArrayList<>();
    private final List<Soldier> shuffled = new ArrayList<>();
    private final int unitCount;
    private final byte[] noise;

    World(Form form, int unitCount) {
        this.form = form;
        this.unitCount = unitCount;
        noise = new byte[unitCount * 20];
    }

    static GameType.Builder<World, Player<World>> rules(Form form, int unitCount) {
        return GameType.builder(() -> new World(form, unitCount), Player<World>::new)
                .maxMessageBytes(Math.max(16_000, 50 * unitCount))
                .replaceable(WorldState.class);
    }

    @Override
    protected void process() {
        Random random = getRandom();
        while (byId.size() < unitCount) {
            byId.add(new Soldier(byId.size(), random));
            shuffled.add(byId.get(byId.size() - 1));
        }
        for (int moved = 0; moved < (form == Form.SWARM ? unitCount : unitCount / 10); moved++) {
            Collections.swap(shuffled, moved, random.nextInt(moved, unitCount));
            shuffled.get(moved).march(random);
        }
    }

    @Override
    protected void broadcast() {
        int units = form == Form.STRUCTS || form == Form.SWARM ? structs() : 0;
        int inView = form == Form.TABLES ? tables() : 0;
        int bytes = form == Form.RANDOM ? noise() : 0;
        writeToAll(WorldState.of(out, getTickCounter(), units, inView, bytes));
    }

    private int structs() {
        WorldState.startUnitsVector(out, byId.size());
        for (Soldier unit : byId) {
            Unit.createUnit(out, unit.id, 100, unit.x, unit.y, unit.heading);
        }
        return out.endVector();
    }

    private int tables() {
        return out.createVectorOfTables(byId.stream()
                .filter(Soldier::isInView)
                .mapToInt(unit -> NamedUnit.createNamedUnit(
                        out, unit.id, 100, unit.x, unit.y, unit.heading, out.createString(unit.name)))
                .toArray());
    }

    private int noise() {
        new SplittableRandom(getRandom().nextLong()).nextBytes(noise);
        return out.createByteVector(noise);
    }
}
