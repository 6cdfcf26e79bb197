using System;
using System.Collections.Generic;
using System.Runtime.ExceptionServices;
using System.Threading.Tasks;

namespace Fairtick
{
    /// <summary>
    /// The source of a task that Poll completes. To block the polling thread on it would never end, so that fails the task.
    /// A TaskCompletionSource cannot tell that someone waits, but a scheduler is asked to run its task on the waiting thread.
    /// </summary>
    internal sealed class PolledTask<T> : TaskScheduler
    {
        private readonly Func<bool> isOnPollingThread;
        private Func<T> outcome = () => throw new InvalidOperationException(
            "The thread that calls Poll cannot wait for this task, since Poll must complete it: use await");

        public PolledTask(Func<bool> isOnPollingThread)
        {
            this.isOnPollingThread = isOnPollingThread;
            Task = new Task<T>(() => outcome(), TaskCreationOptions.HideScheduler);
            Task.Start(this);
        }

        public Task<T> Task { get; }

        /// <summary>What the function throws fails the task. Only the first outcome counts.</summary>
        public void Complete(Func<T> result)
        {
            outcome = result;
            TryExecuteTask(Task);
        }

        public void Fail(Exception error) => Complete(() =>
        {
            ExceptionDispatchInfo.Capture(error).Throw();
            return default(T);
        });

        protected override void QueueTask(Task task)
        {
            // It runs once there is an outcome.
        }

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => isOnPollingThread() && TryExecuteTask(task);

        protected override IEnumerable<Task> GetScheduledTasks() => new Task[] { Task };
    }
}
