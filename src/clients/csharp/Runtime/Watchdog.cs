using System;

namespace Fairtick
{
    /// <summary>
    /// A deadline in the time during which the client was awake, so that its own stalls are not blamed on the link.
    /// Its owner looks at it several times a second, and does the locking.
    /// </summary>
    internal sealed class Watchdog
    {
        // A longer gap between two looks means that the process was starved or suspended.
        private const double LongestStepMs = 1000;

        private readonly Func<double> clockMs;
        private double lookedAtMs;
        private double awakeMs;
        private double deadlineMs;
        private bool overdue;

        public Watchdog(Func<double> clockMs)
        {
            this.clockMs = clockMs;
            lookedAtMs = clockMs();
        }

        public double AwakeMs()
        {
            double now = clockMs();
            awakeMs += Math.Min(now - lookedAtMs, LongestStepMs);
            lookedAtMs = now;
            return awakeMs;
        }

        public void Allow(double ms)
        {
            deadlineMs = AwakeMs() + ms;
            overdue = false;
        }

        public void AllowAtLeast(double ms) => Allow(Math.Max(ms, deadlineMs - AwakeMs()));

        /// <summary>It takes two looks, since what arrived during a stall may only be read after the first.</summary>
        public bool HasExpired()
        {
            bool before = overdue;
            overdue = AwakeMs() > deadlineMs;
            return before && overdue;
        }
    }
}
