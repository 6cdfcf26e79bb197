package dev.fairtick.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class HostServiceCallsTest {
    @Test
    void aQuestionThatGrewLateInTheQueueGetsNoThread() {
        List<Runnable> hungThreads = new ArrayList<>();
        List<String> answers = new ArrayList<>();
        AtomicLong nowNs = new AtomicLong();
        HostServiceCalls calls = new HostServiceCalls(
                (matchId, questionId, question) -> CompletableFuture.completedFuture(question),
                hungThreads::add,
                Runnable::run,
                nowNs::get,
                10);
        for (int i = 0; i < 2_000; i++) {
            calls.ask("m", "id", "old", (succeeded, text) -> answers.add(text));
        }
        int hung = hungThreads.size();

        nowNs.set(10);
        calls.abandonLate();
        calls.ask("m", "id", "new", (succeeded, text) -> answers.add(text));

        assertThat(hungThreads).hasSize(hung + 1);
        hungThreads.get(hung).run();
        assertThat(answers).containsExactly("new");
    }
}
