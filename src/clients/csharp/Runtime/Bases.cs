using System;
using System.Collections.Generic;

namespace Fairtick
{
    /// <summary>One connection's last message of each opcode that may come as a delta.</summary>
    internal sealed class Bases
    {
        private readonly Dictionary<short, byte[]> byOpcode = new Dictionary<short, byte[]>();

        public void Keep(short opcode) => byOpcode[opcode] = new byte[0];

        /// <summary>Returns the whole message, or throws DamagedDeltaException.</summary>
        public byte[] Expand(byte[] message)
        {
            // Without an offer of deltas, such bytes are only an unreadable message.
            if (byOpcode.Count == 0)
            {
                return message;
            }
            bool isDelta = Delta.IsDelta(message);
            short opcode = isDelta ? BitConverter.ToInt16(message, 0) : Table.OpcodeOf(message);
            byte[] last;
            if (byOpcode.TryGetValue(opcode, out last))
            {
                message = isDelta ? Delta.Apply(last, message) : message;
                // A handler may change what it is given.
                byOpcode[opcode] = (byte[])message.Clone();
            }
            else if (isDelta)
            {
                throw new DamagedDeltaException("its opcode was not offered");
            }
            return message;
        }
    }
}
