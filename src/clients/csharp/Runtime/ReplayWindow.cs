using System;

namespace Fairtick
{
    /// <summary>Which datagrams have come, so that none counts twice, and what share has not.</summary>
    internal sealed class ReplayWindow
    {
        private const int Width = 64;

        // The share of losses is an average over about this many datagrams.
        private const double Memory = 128;
        private const double NoLoss = 1.0 / 4096;

        private long highest;

        // Bit n stands for the number that is n below the highest. No datagram has the number 0.
        private ulong seen = 1;
        private double lostShare;

        /// <summary>In 256ths, rounded up.</summary>
        public byte Loss => (byte)(lostShare < NoLoss ? 0 : Math.Min(255, Math.Ceiling(lostShare * 256)));

        /// <summary>Returns false for a number that has come before, or is too old to tell.</summary>
        public bool Add(long number)
        {
            if (number > highest)
            {
                int step = (int)Math.Min(number - highest, Width);
                lostShare += (step - 1 - step * lostShare) / Memory;
                seen = (step == Width ? 0 : seen << step) | 1;
                highest = number;
                return true;
            }
            long age = highest - number;
            if (age >= Width || (seen >> (int)age & 1) != 0)
            {
                return false;
            }
            seen |= 1UL << (int)age;
            // It was late, not lost.
            lostShare = Math.Max(0, lostShare - 1 / Memory);
            return true;
        }
    }
}
