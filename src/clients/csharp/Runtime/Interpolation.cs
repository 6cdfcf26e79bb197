using System;
using System.Collections.Generic;

namespace Fairtick
{
    /// <summary>
    /// Shows the others a little in the past, between two states from the server, so that they move smoothly however the
    /// states arrive. Times are milliseconds on any one steady clock. Safe for any thread.
    /// </summary>
    public sealed class Interpolation<TState>
    {
        private const int MostSamples = 256;

        // The picture's clock moves by this share of each arrival's error, so that jitter does not show.
        private const double Nudge = 0.05;

        // A larger error is a new route or a stall, and sets the clock.
        private const double JumpMs = 250;
        private const double CatchingUpMs = 1000;

        private readonly object gate = new object();
        private readonly List<KeyValuePair<int, TState>> samples = new List<KeyValuePair<int, TState>>();
        private readonly double tickMs;
        private readonly double delayMs;
        private readonly Func<TState, TState, double, TState> blend;

        // When the state of tick 0 would have arrived.
        private double originMs;
        private double shownTick = double.NaN;

        // For a while after a stall, what was held up brings the clock straight back, as far as where it was before.
        private double stalledAtMs;
        private double calmOriginMs;

        /// <summary>Creates an interpolation with no states.</summary>
        /// <param name="tick">The length of a tick, from MatchSuccess.</param>
        /// <param name="delay">How far behind the newest state to draw: two ticks or more, and the game type's drawDelay.</param>
        /// <param name="blend">The state that lies a share of the way, from 0 to 1, between two others. It must not change either.</param>
        public Interpolation(TimeSpan tick, TimeSpan delay, Func<TState, TState, double, TState> blend)
        {
            tickMs = tick.TotalMilliseconds;
            delayMs = delay.TotalMilliseconds;
            if (tickMs < 1 || tickMs > 1000 || delayMs < 0 || delayMs > 10000)
            {
                throw new ArgumentException("A tick takes 1 to 1,000 ms and a delay 0 to 10,000, not " + tickMs + " and " + delayMs);
            }
            this.blend = blend ?? throw new ArgumentNullException(nameof(blend));
        }

        /// <summary>The moment of the last sample, to send with a shot for the server's History. NaN before the first.</summary>
        public double ShownTick
        {
            get { lock (gate) { return shownTick; } }
        }

        /// <summary>
        /// Takes a state as it arrives, with the server's getTickCounter. One that is no newer is passed over, unless its tick is so
        /// long past that it must be of another match.
        /// </summary>
        public void Add(int tick, TState state, double nowMilliseconds)
        {
            lock (gate)
            {
                double arrivedMs = nowMilliseconds - tick * tickMs;
                double errorMs = arrivedMs - originMs;
                bool isCatchingUp = nowMilliseconds - stalledAtMs < CatchingUpMs;
                if (samples.Count == 0 || (tick < samples[samples.Count - 1].Key && errorMs > JumpMs))
                {
                    samples.Clear();
                    shownTick = double.NaN;
                    originMs = arrivedMs;
                    stalledAtMs = nowMilliseconds - CatchingUpMs;
                }
                else if (tick <= samples[samples.Count - 1].Key)
                {
                    return;
                }
                else
                {
                    if (errorMs > Math.Max(delayMs, tickMs))
                    {
                        calmOriginMs = isCatchingUp ? calmOriginMs : originMs;
                        stalledAtMs = nowMilliseconds;
                    }
                    originMs += Math.Abs(errorMs) > JumpMs ? errorMs : errorMs * Nudge;
                    originMs = isCatchingUp ? Math.Min(originMs, Math.Max(calmOriginMs, arrivedMs)) : originMs;
                }
                samples.Add(new KeyValuePair<int, TState>(tick, state));
                if (samples.Count > MostSamples)
                {
                    samples.RemoveAt(0);
                }
            }
        }

        /// <summary>The state to draw now. Within a match it never goes back, and stands still when states run out. False before the first.</summary>
        public bool TrySample(double nowMilliseconds, out TState state)
        {
            lock (gate)
            {
                if (samples.Count == 0)
                {
                    state = default(TState);
                    return false;
                }
                double due = (nowMilliseconds - originMs - delayMs) / tickMs;
                double least = double.IsNaN(shownTick) ? samples[0].Key : Math.Max(shownTick, samples[0].Key);
                shownTick = Math.Min(Math.Max(due, least), samples[samples.Count - 1].Key);
                while (samples.Count > 1 && samples[1].Key <= shownTick)
                {
                    samples.RemoveAt(0);
                }
                state = samples.Count == 1
                    ? samples[0].Value
                    : blend(samples[0].Value, samples[1].Value, (shownTick - samples[0].Key) / (samples[1].Key - samples[0].Key));
                return true;
            }
        }
    }
}
