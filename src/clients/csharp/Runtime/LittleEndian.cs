namespace Fairtick
{
    /// <summary>Writes numbers in place, which BitConverter cannot.</summary>
    internal static class LittleEndian
    {
        /// <summary>Only the lowest bytes of the value are written.</summary>
        public static void Put(byte[] target, int at, long value, int bytes)
        {
            for (int i = 0; i < bytes; i++)
            {
                target[at + i] = (byte)(value >> 8 * i & 0xFF);
            }
        }
    }
}
