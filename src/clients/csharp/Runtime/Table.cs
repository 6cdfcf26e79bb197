using System;
using System.Collections.Generic;
using System.IO;
using System.Text;

namespace Fairtick
{
    /// <summary>
    /// Reads a FlatBuffers table by field number. With <see cref="TableWriter"/> it covers the library's few messages,
    /// so that a game is free to use any version of FlatBuffers for its own. Damaged bytes throw.
    /// </summary>
    internal struct Table
    {
        private readonly byte[] bytes;
        private readonly int position;

        private Table(byte[] bytes, int position)
        {
            this.bytes = bytes;
            this.position = position;
        }

        public static Table Root(byte[] message) => new Table(message, BitConverter.ToInt32(message, 0));

        /// <summary>The message's opcode, or 0 if that cannot be read.</summary>
        public static short OpcodeOf(byte[] message)
        {
            try
            {
                return Root(message).Short(0);
            }
            catch (ArgumentException)
            {
                return 0;
            }
        }

        public bool Bool(int field) => Find(field) != 0 && bytes[Find(field)] != 0;

        public short Short(int field) => Find(field) == 0 ? (short)0 : BitConverter.ToInt16(bytes, Find(field));

        public int Int(int field, int absent = 0) => Find(field) == 0 ? absent : BitConverter.ToInt32(bytes, Find(field));

        public float Float(int field) => Find(field) == 0 ? 0 : BitConverter.ToSingle(bytes, Find(field));

        public long Long(int field) => Find(field) == 0 ? 0 : BitConverter.ToInt64(bytes, Find(field));

        public string String(int field) => Encoding.UTF8.GetString(Bytes(field));

        public byte[] Bytes(int field)
        {
            var copy = new byte[Count(field)];
            if (copy.Length > 0)
            {
                Array.Copy(bytes, Follow(Find(field)) + 4, copy, 0, copy.Length);
            }
            return copy;
        }

        public short[] Shorts(int field)
        {
            var values = new short[Count(field)];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = BitConverter.ToInt16(bytes, Follow(Find(field)) + 4 + 2 * i);
            }
            return values;
        }

        public Table? Child(int field) => Find(field) == 0 ? (Table?)null : new Table(bytes, Follow(Find(field)));

        public List<Table> Tables(int field)
        {
            var tables = new List<Table>();
            for (int i = 0; i < Count(field); i++)
            {
                tables.Add(new Table(bytes, Follow(Follow(Find(field)) + 4 + 4 * i)));
            }
            return tables;
        }

        private int Count(int field)
        {
            int count = Find(field) == 0 ? 0 : BitConverter.ToInt32(bytes, Follow(Find(field)));
            if (count < 0 || count > bytes.Length)
            {
                throw new InvalidDataException("A vector is longer than its message");
            }
            return count;
        }

        private int Follow(int at) => at + BitConverter.ToInt32(bytes, at);

        private int Find(int field)
        {
            int vtable = position - BitConverter.ToInt32(bytes, position);
            int slot = 4 + 2 * field;
            int offset = slot < BitConverter.ToUInt16(bytes, vtable) ? BitConverter.ToUInt16(bytes, vtable + slot) : 0;
            return offset == 0 ? 0 : position + offset;
        }
    }
}
