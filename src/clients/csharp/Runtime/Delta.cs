using System;
using System.IO;

namespace Fairtick
{
    /// <summary>Rebuilds a message from its difference to the one before. docs/reference/protocol.md has the format.</summary>
    internal sealed class Delta
    {
        private const int Word = 4;
        private const int HeaderBytes = 8;
        private const int MostWords = 1 << 18;
        private const int LongCount = 31;

        // Kinds below these add a number of kind + 1 bytes.
        private const int AddStep = 4;
        private const int RepeatStep = 5;
        private const int Literal = 6;

        // The counts of the last kind.
        private const int Seek = 0;
        private const int SetStep = 1;
        private const int CopyMany = 2;

        private static readonly uint[] CrcTable = MakeCrcTable();

        private readonly byte[] source;
        private readonly byte[] delta;
        private readonly byte[] target;
        private int read = HeaderBytes;
        private int from;
        private int to;

        private Delta(byte[] source, byte[] delta)
        {
            this.source = source;
            this.delta = delta;
            target = new byte[Word * Count()];
        }

        public static bool IsDelta(byte[] message) => message.Length >= Word && message[2] == 0xFF && message[3] == 0xFF;

        /// <summary>Throws DamagedDeltaException if the delta is damaged or has another base.</summary>
        public static byte[] Apply(byte[] source, byte[] delta)
        {
            var patch = new Delta(source, delta);
            patch.Run();
            Require(Crc32C(patch.target) == BitConverter.ToUInt32(delta, Word), "its checksum is wrong");
            return patch.target;
        }

        public static uint Crc32C(byte[] bytes)
        {
            uint crc = uint.MaxValue;
            foreach (byte next in bytes)
            {
                crc = CrcTable[(crc ^ next) & 0xFF] ^ crc >> 8;
            }
            return ~crc;
        }

        private static uint[] MakeCrcTable()
        {
            var table = new uint[256];
            for (uint i = 0; i < table.Length; i++)
            {
                table[i] = i;
                for (int bit = 0; bit < 8; bit++)
                {
                    table[i] = table[i] >> 1 ^ (table[i] & 1) * 0x82F63B78;
                }
            }
            return table;
        }

        private static void Require(bool holds, string otherwise = "it reaches outside its message or its base")
        {
            if (!holds)
            {
                throw new DamagedDeltaException(otherwise);
            }
        }

        private void Run()
        {
            int step = 0;
            int stride = 0;
            while (read < delta.Length)
            {
                int first = Byte();
                int kind = first >> 5;
                int count = (first & LongCount) < LongCount ? first & LongCount : LongCount + Count();
                if (kind < AddStep)
                {
                    Add(count, Signed(kind + 1));
                }
                else if (kind == AddStep)
                {
                    stride = count;
                    Add(stride, step);
                }
                else if (kind == RepeatStep)
                {
                    for (int i = 0; i <= count; i++)
                    {
                        Add(stride, step);
                    }
                }
                else if (kind == Literal)
                {
                    Require(Word * (count + 1) <= target.Length - to);
                    for (int i = 0; i < Word * (count + 1); i++)
                    {
                        target[to++] = Byte();
                    }
                }
                else if (count == Seek)
                {
                    long place = from + (long)Word * Zigzag();
                    Require(place >= 0 && place <= source.Length);
                    from = (int)place;
                }
                else if (count == SetStep)
                {
                    step = Zigzag();
                }
                else
                {
                    Require(count == CopyMany, "it has an unknown operation");
                    Copy(Count());
                }
            }
            Copy((target.Length - to) / Word);
        }

        private void Add(int copied, int difference)
        {
            Copy(copied + 1);
            LittleEndian.Put(target, to - Word, (long)BitConverter.ToInt32(target, to - Word) + difference, Word);
        }

        private void Copy(int words)
        {
            int bytes = Word * words;
            Require(bytes <= source.Length - from && bytes <= target.Length - to);
            Buffer.BlockCopy(source, from, target, to, bytes);
            from += bytes;
            to += bytes;
        }

        private byte Byte()
        {
            Require(read < delta.Length, "it is cut short");
            return delta[read++];
        }

        private int Signed(int bytes)
        {
            int value = 0;
            for (int i = 0; i < bytes; i++)
            {
                value |= Byte() << 8 * i;
            }
            int spare = 32 - 8 * bytes;
            return value << spare >> spare;
        }

        private long Varint()
        {
            long value = 0;
            for (int shift = 0; ; shift += 7)
            {
                long next = Byte();
                value |= (next & 0x7F) << shift;
                Require(shift < 32 && value <= uint.MaxValue, "a number is too large");
                if (next < 0x80)
                {
                    return value;
                }
            }
        }

        private int Zigzag()
        {
            long value = Varint();
            return (int)(value >> 1 ^ -(value & 1));
        }

        private int Count()
        {
            long value = Varint();
            Require(value <= MostWords);
            return (int)value;
        }
    }

    internal sealed class DamagedDeltaException : IOException
    {
        public DamagedDeltaException(string why) : base("A delta is damaged, so the client resumes without them: " + why)
        {
        }
    }
}
