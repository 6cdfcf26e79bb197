using System;

namespace Fairtick
{
    /// <summary>Knows whether datagrams get through, and when to ask again while they do not.</summary>
    internal sealed class Prober
    {
        private const int QuickProbes = 4;
        private const double QuickProbeMs = 300;
        private const double SlowProbeMs = 5000;
        private const double FirstRetryMs = 2000;
        private const int MostDoublings = 5;
        private const double LongestRoundTripMs = 1000;

        private int probes;
        private int failures;
        private double probeAtMs = double.NegativeInfinity;
        private double askedAtMs;

        public bool HasPath { get; private set; }

        /// <summary>From the probe to the challenge that found the path.</summary>
        public double RoundTripMs { get; private set; }

        /// <summary>Returns whether to send a probe now.</summary>
        public bool TakeProbe(double nowMs)
        {
            if (HasPath || nowMs < probeAtMs)
            {
                return false;
            }
            // A challenge may answer any of the quick probes, so the first counts.
            askedAtMs = probes == 0 || probes >= QuickProbes ? nowMs : askedAtMs;
            probeAtMs = nowMs + (++probes < QuickProbes ? QuickProbeMs : SlowProbeMs);
            return true;
        }

        /// <summary>Returns whether this challenge has found a path. Only one that follows a probe shows that large datagrams pass.</summary>
        public bool OnChallenge(double nowMs)
        {
            if (probes == 0)
            {
                return false;
            }
            probes = 0;
            HasPath = true;
            RoundTripMs = Math.Min(nowMs - askedAtMs, LongestRoundTripMs);
            return true;
        }

        /// <summary>A path that keeps failing is tried ever more seldom, since each failure is a stall.</summary>
        public void OnPathFailed(double nowMs)
        {
            HasPath = false;
            probeAtMs = nowMs + FirstRetryMs * (1 << Math.Min(failures++, MostDoublings));
        }
    }
}
