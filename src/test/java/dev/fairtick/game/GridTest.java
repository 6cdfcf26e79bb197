package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GridTest {
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 30, 1e9})
    void itFindsWhatALookAtEverythingFinds(double cellSize) {
        Random random = new Random(1);
        Grid grid = new Grid(cellSize);
        Map<Integer, double[]> places = new TreeMap<>();
        for (int round = 0; round < 3_000; round++) {
            int thing = random.nextInt(1 + round / 5);
            double[] at = {random.nextDouble(-200, 200), random.nextDouble(-200, 200)};
            if (random.nextInt(4) == 0) {
                grid.remove(thing);
                places.remove(thing);
            } else {
                grid.put(thing, at[0], at[1]);
                places.put(thing, at);
            }
            double radius = random.nextDouble(80);
            assertThat(grid.near(at[1], at[0], radius))
                    .isEqualTo(places.keySet().stream()
                            .filter(other ->
                                    Math.hypot(places.get(other)[0] - at[1], places.get(other)[1] - at[0]) <= radius)
                            .mapToInt(Integer::intValue)
                            .toArray());
        }
    }

    @Test
    void oddNumbersFindNothingOrEverything() {
        Grid grid = new Grid(1);
        grid.put(3, 1e12, 0);

        assertThat(grid.near(0, 0, Double.POSITIVE_INFINITY)).containsExactly(3);
        assertThat(grid.near(1e12, 0, 1)).containsExactly(3);
        assertThat(grid.near(1e12, 0, -1)).isEmpty();
        assertThat(grid.near(Double.NaN, 0, 1)).isEmpty();
        assertThatIllegalArgumentException().isThrownBy(() -> grid.put(0, Double.NaN, 0));
    }
}
