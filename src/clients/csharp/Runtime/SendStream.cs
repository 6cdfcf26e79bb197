using System;
using System.Collections.Generic;

namespace Fairtick
{
    /// <summary>
    /// The client's byte stream until the server has it. Each datagram repeats the last few transmissions, so a loss costs
    /// no round trip. What that does not mend is sent again, and shrinks the window.
    /// </summary>
    internal sealed class SendStream
    {
        public const int PieceBytes = 1160;

        private const int LargestWindow = 60000;
        private const int FirstWindow = 16000;
        private const int LeastWindow = 4000;
        private const int MostRepeats = 3;

        // In 256ths. So much loss is congestion, which repeats would make worse.
        private const int CongestedLoss = 77;
        private const double RepeatAfterMs = 15;

        // Longer than the server may keep an acknowledgement.
        private const double PatienceMs = 350;

        private readonly List<byte> bytes = new List<byte>();

        // Where the latest transmissions began, the newest first.
        private readonly long[] recent = new long[MostRepeats];
        private long acknowledged;
        private long sent;
        private long everSent;
        private long resendTo;
        private int window = FirstWindow;
        private int repeats = 1;
        private int timeouts;
        private bool hasLost;
        private bool owesRepeat;
        private double sentAtMs;
        private double resentAtMs;
        private double progressAtMs;

        // All before this offset had been sent by that time.
        private long mark;
        private double markMs;

        /// <summary>Takes a piece of the stream for one packet.</summary>
        public delegate void Carrier(long offset, int length);

        public double RoundTripMs { get; set; } = 100;

        /// <summary>What has to wait for the server.</summary>
        public long WaitingBytes => End - sent;

        private long End => acknowledged + bytes.Count;

        public void Add(byte[] message)
        {
            bytes.AddRange(BitConverter.GetBytes(message.Length));
            bytes.AddRange(message);
        }

        public void CopyTo(long offset, byte[] target, int at, int length) =>
            bytes.CopyTo((int)(offset - acknowledged), target, at, length);

        /// <summary>The offset is the low 32 bits, and the loss is in 256ths.</summary>
        public void OnAcknowledged(int offset, int gap, int loss, double nowMs)
        {
            int newly = unchecked(offset - (int)acknowledged);
            if (newly < 0 || acknowledged + newly > everSent)
            {
                return;
            }
            repeats = loss >= CongestedLoss ? 0 : loss > 0 ? MostRepeats : 1;
            if (newly > 0)
            {
                // A window that is not used proves nothing about the path.
                if (sent - acknowledged >= window / 2)
                {
                    window = Math.Min(LargestWindow, window + (hasLost ? newly * PieceBytes / window : newly));
                }
                bytes.RemoveRange(0, newly);
                acknowledged += newly;
                sent = Math.Max(sent, acknowledged);
                progressAtMs = nowMs;
                timeouts = 0;
                Mark(sentAtMs);
            }
            if (gap > 0 && (!hasLost || newly > 0 || nowMs - resentAtMs > 1.25 * RoundTripMs))
            {
                Resend(gap, nowMs);
            }
        }

        /// <summary>Whether something was sent so long ago that the path is blocked, or holds far too much.</summary>
        public bool IsStuck(double nowMs) => mark > acknowledged && nowMs - markMs > 2 * (RoundTripMs + PatienceMs);

        /// <summary>For a new path: all that is not acknowledged goes again.</summary>
        public void Rewind()
        {
            sent = mark = acknowledged;
            window = FirstWindow;
            timeouts = 0;
        }

        /// <summary>Sends what is due over a path that may lose it.</summary>
        public void SendLossy(Carrier carrier, double nowMs)
        {
            if (sent > acknowledged && nowMs - progressAtMs > (RoundTripMs + PatienceMs) * (1 << Math.Min(timeouts, 3)))
            {
                timeouts++;
                progressAtMs = nowMs;
                Resend(PieceBytes, nowMs);
            }
            Carry(acknowledged, Math.Min(resendTo, Math.Min(sent, acknowledged + window)), carrier);
            resendTo = 0;
            long to = Limit(window);
            bool hasNews = to > sent;
            if (hasNews || (owesRepeat && nowMs - sentAtMs >= RepeatAfterMs))
            {
                // Repeats only fill the room that the news leaves in its datagrams.
                long room = Math.Max(1, (to - sent + PieceBytes - 1) / PieceBytes) * PieceBytes;
                long from = repeats == 0 ? sent : Math.Max(recent[repeats - 1], to - room);
                Carry(Math.Min(sent, Math.Max(acknowledged, from)), to, carrier);
                owesRepeat = hasNews;
            }
            if (hasNews)
            {
                Array.Copy(recent, 0, recent, 1, recent.Length - 1);
                recent[0] = sent;
                Advance(to, nowMs);
            }
        }

        /// <summary>Sends over a path that loses nothing. The last words take no account of the window.</summary>
        public void SendSurely(Carrier carrier, bool isLast, double nowMs)
        {
            long to = isLast ? End : Limit(LargestWindow);
            if (to > sent)
            {
                Carry(sent, to, carrier);
                Advance(to, nowMs);
            }
            owesRepeat = false;
        }

        public void SendEmpty(Carrier carrier) => carrier(sent, 0);

        private static void Carry(long from, long to, Carrier carrier)
        {
            for (long at = from; at < to; at += PieceBytes)
            {
                carrier(at, (int)Math.Min(PieceBytes, to - at));
            }
        }

        private long Limit(int windowBytes) => Math.Max(sent, Math.Min(End, acknowledged + windowBytes));

        private void Advance(long to, double nowMs)
        {
            progressAtMs = sent == acknowledged ? nowMs : progressAtMs;
            sentAtMs = nowMs;
            sent = to;
            everSent = Math.Max(everSent, to);
            Mark(nowMs);
        }

        private void Mark(double atMs)
        {
            if (mark <= acknowledged)
            {
                mark = sent;
                markMs = atMs;
            }
        }

        private void Resend(int length, double nowMs)
        {
            if (!hasLost || nowMs - resentAtMs > RoundTripMs)
            {
                window = Math.Max(LeastWindow, window / 2);
            }
            hasLost = true;
            resentAtMs = nowMs;
            resendTo = acknowledged + length;
        }
    }
}
