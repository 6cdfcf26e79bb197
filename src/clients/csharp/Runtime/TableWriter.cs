using System.IO;
using System.Text;

namespace Fairtick
{
    /// <summary>Writes a message of numbers, strings and bytes.</summary>
    internal static class TableWriter
    {
        // Every field gets eight bytes. Little-endian, that reads right as a number of any smaller width too.
        private const int Slot = 8;

        /// <summary>Each field after the opcode is a long, a string, a byte array, or null where it is absent.</summary>
        public static byte[] Message(short opcode, params object[] fields)
        {
            int count = 1 + fields.Length;
            int vtableSize = 4 + 2 * count;
            int table = (4 + vtableSize + Slot - 1) / Slot * Slot;
            var stream = new MemoryStream();
            var writer = new BinaryWriter(stream);
            writer.Write(table);
            writer.Write((short)vtableSize);
            writer.Write((short)(Slot + Slot * count));
            for (int i = 0; i < count; i++)
            {
                writer.Write((short)(i > 0 && fields[i - 1] == null ? 0 : Slot + Slot * i));
            }
            stream.Position = table;
            writer.Write((long)(table - 4));
            writer.Write((long)opcode);
            foreach (object field in fields)
            {
                writer.Write(field as long? ?? 0);
            }
            for (int i = 0; i < fields.Length; i++)
            {
                byte[] bytes = fields[i] is string ? Encoding.UTF8.GetBytes((string)fields[i]) : fields[i] as byte[];
                if (bytes != null)
                {
                    AppendBytes(writer, table + Slot * (i + 2), bytes);
                }
            }
            return stream.ToArray();
        }

        /// <summary>With the zero after them that a string needs.</summary>
        private static void AppendBytes(BinaryWriter writer, int field, byte[] text)
        {
            int end = (int)writer.BaseStream.Length;
            writer.BaseStream.Position = field;
            writer.Write(end - field);
            writer.BaseStream.Position = end;
            writer.Write(text.Length);
            writer.Write(text);
            writer.Write(new byte[4 - text.Length % 4]);
        }
    }
}
