using System;
using System.IO;

namespace Fairtick
{
    /// <summary>Puts the pieces of the server's byte stream in order, cuts it into messages, and knows when to acknowledge.</summary>
    internal sealed class ReceiveStream
    {
        // Larger than the sender's window.
        private const int RingBytes = 1 << 16;
        private const int BytesPerAcknowledgement = 4096;

        // With a step of the timer, that is within the 100 ms which the server allows.
        private const double AcknowledgeWithinMs = 90;

        private readonly byte[] ring = new byte[RingBytes];
        private readonly bool[] present = new bool[RingBytes];
        private readonly byte[] lengthPrefix = new byte[4];
        private readonly Action<byte[]> deliver;
        private byte[] message;
        private int filled;
        private long furthest;
        private long acknowledged;
        private double acknowledgeAtMs = double.PositiveInfinity;

        public ReceiveStream(Action<byte[]> deliver)
        {
            this.deliver = deliver;
        }

        /// <summary>Until the first packet in the tunnel, earlier messages may still be on their way over TCP.</summary>
        public bool HasBegun { get; set; }

        public long Delivered { get; private set; }

        /// <summary>How many bytes are missing before the next that have come.</summary>
        public int Gap
        {
            get
            {
                int gap = 0;
                while (Delivered + gap < furthest && !present[(Delivered + gap) % RingBytes])
                {
                    gap++;
                }
                return gap;
            }
        }

        /// <summary>The offset is the low 32 bits. A piece beyond the window is dropped.</summary>
        public void Take(int offset, byte[] packet, int from, double nowMs)
        {
            long start = Delivered + unchecked(offset - (int)Delivered);
            int length = packet.Length - from;
            if (length > 0 && start + length <= Delivered + RingBytes)
            {
                for (long at = Math.Max(start, Delivered); at < start + length; at++)
                {
                    ring[at % RingBytes] = packet[from + at - start];
                    present[at % RingBytes] = true;
                }
                furthest = Math.Max(furthest, start + length);
            }
            while (HasBegun && present[Delivered % RingBytes])
            {
                present[Delivered % RingBytes] = false;
                Append(ring[Delivered++ % RingBytes]);
            }
            if (length > 0 || Delivered > acknowledged)
            {
                bool urgent = Gap > 0 || Delivered - acknowledged >= BytesPerAcknowledgement;
                acknowledgeAtMs = Math.Min(acknowledgeAtMs, urgent ? nowMs : nowMs + AcknowledgeWithinMs);
            }
        }

        public bool IsAcknowledgementDue(double nowMs) => nowMs >= acknowledgeAtMs;

        public void OnAcknowledged()
        {
            acknowledged = Delivered;
            acknowledgeAtMs = double.PositiveInfinity;
        }

        private void Append(byte next)
        {
            (message ?? lengthPrefix)[filled++] = next;
            if (message == null && filled == lengthPrefix.Length)
            {
                int length = BitConverter.ToInt32(lengthPrefix, 0);
                if (length < 0 || length > Connection.LargestMessage)
                {
                    throw new InvalidDataException("The server sent a message of " + length + " bytes");
                }
                message = new byte[length];
                filled = 0;
            }
            if (message != null && filled == message.Length)
            {
                deliver(message);
                message = null;
                filled = 0;
            }
        }
    }
}
