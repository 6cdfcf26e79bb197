using System;
using System.Collections.Generic;

namespace Fairtick
{
    /// <summary>
    /// A connection with what the server's Offer adds to it. Its user sees whole messages, whichever way they have come.
    /// One thread reads, one writes, and any may call the rest.
    /// </summary>
    internal sealed class Channel
    {
        private readonly Bases bases = new Bases();
        private readonly bool takesDatagrams;
        private readonly Func<double> clockMs;
        private volatile DatagramLink link;
        private bool offered;

        public Channel(Connection connection, bool takesDatagrams, Func<double> clockMs)
        {
            Connection = connection;
            this.takesDatagrams = takesDatagrams;
            this.clockMs = clockMs;
        }

        public Connection Connection { get; }

        public bool UsesDatagrams => link?.UsesDatagrams ?? false;

        public byte[] Read()
        {
            while (true)
            {
                byte[] message = bases.Expand(link != null ? link.Read() : Connection.Read());
                if (Table.OpcodeOf(message) != Opcode.Offer)
                {
                    return message;
                }
                if (!offered)
                {
                    offered = true;
                    Accept(Table.Root(message));
                }
            }
        }

        public void Write(List<byte[]> messages)
        {
            if (link != null)
            {
                link.Write(messages);
            }
            else
            {
                Connection.Write(messages);
            }
        }

        /// <summary>For what comes beside TCP.</summary>
        public bool TakeSignOfLife() => link?.TakeSignOfLife() ?? false;

        /// <summary>Returns false if there are no last words to send, and the caller should close the connection itself.</summary>
        public bool CloseAfterLastWords()
        {
            DatagramLink open = link;
            open?.CloseAfterLastWords();
            return open != null;
        }

        private void Accept(Table offer)
        {
            Array.ForEach(offer.Shorts(1), bases.Keep);
            byte[] keys = offer.Bytes(3);
            if (takesDatagrams && offer.Long(2) != 0 && keys.Length == 2 * PacketCipher.KeyBytes)
            {
                try
                {
                    link = new DatagramLink(Connection, offer.Long(2), keys, clockMs);
                }
                catch (Exception)
                {
                    // With no UDP socket or no cipher to be had, TCP will do.
                }
            }
        }
    }
}
