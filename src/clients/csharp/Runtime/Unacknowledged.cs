using System;
using System.Collections.Generic;

namespace Fairtick
{
    /// <summary>A client's messages from when they are sent until the server has counted them.</summary>
    internal sealed class Unacknowledged
    {
        // Sending all of this at once after a reconnect stays within a server's default limits.
        private const int MostMessages = 2000;
        private const int MostBytes = 128 * 1024;

        private readonly List<byte[]> messages = new List<byte[]>();
        private long acknowledged;
        private int transmitted;
        private int bytes;

        public long EverTransmitted { get; private set; }

        public long EverAdded => acknowledged + messages.Count;

        /// <summary>The library's tiny messages are forced in, up to twice the bound: a forfeit must not be refused.</summary>
        public bool Add(byte[] message, bool force)
        {
            bool full = messages.Count >= MostMessages || (messages.Count > 0 && bytes + message.Length > MostBytes);
            if (force ? messages.Count >= 2 * MostMessages : full)
            {
                return false;
            }
            messages.Add(message);
            bytes += message.Length;
            return true;
        }

        /// <summary>Unless the server has counted it, this goes in place of the message with that number.</summary>
        public void Replace(long number, byte[] message)
        {
            int at = (int)Math.Max(-1, number - acknowledged - 1);
            if (at >= 0)
            {
                bytes += message.Length - messages[at].Length;
                messages[at] = message;
            }
        }

        public List<byte[]> TakeUntransmitted()
        {
            List<byte[]> due = messages.GetRange(transmitted, messages.Count - transmitted);
            transmitted = messages.Count;
            EverTransmitted = Math.Max(EverTransmitted, acknowledged + transmitted);
            return due;
        }

        public void Acknowledge(long count)
        {
            int done = (int)Math.Max(0, Math.Min(count, EverTransmitted) - acknowledged);
            messages.GetRange(0, done).ForEach(message => bytes -= message.Length);
            messages.RemoveRange(0, done);
            acknowledged += done;
            transmitted = Math.Max(0, transmitted - done);
        }

        /// <summary>On a new connection: what the server has not counted goes again.</summary>
        public void Rewind(long count)
        {
            Acknowledge(count);
            transmitted = 0;
        }
    }
}
