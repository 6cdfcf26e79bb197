using System;
using System.Security.Cryptography;

namespace Fairtick
{
    /// <summary>Seals or opens the datagrams of one direction: AES-128 in counter mode, then HMAC-SHA-256 cut to 16 bytes.</summary>
    internal sealed class PacketCipher : IDisposable
    {
        public const int KeyBytes = 48;
        public const int LargestDatagram = 1200;
        public const int LargestBody = LargestDatagram - BodyAt - TagBytes;

        private const int NumberAt = 8;
        private const int BodyAt = 12;
        private const int TagBytes = 16;
        private const int Block = 16;

        private readonly byte[] counters = new byte[LargestDatagram];
        private readonly byte[] keyStream = new byte[LargestDatagram];
        private readonly long id;
        private readonly ICryptoTransform aes;
        private readonly HMACSHA256 hmac;

        public PacketCipher(long id, byte[] keys, int from)
        {
            this.id = id;
            // Unity has no counter mode, so ECB encrypts the counter blocks.
            using (Aes algorithm = Aes.Create())
            {
                algorithm.Mode = CipherMode.ECB;
                algorithm.Padding = PaddingMode.None;
                aes = algorithm.CreateEncryptor(Slice(keys, from, Block), new byte[Block]);
            }
            hmac = new HMACSHA256(Slice(keys, from + Block, KeyBytes - Block));
        }

        public static uint NumberOf(byte[] datagram) => BitConverter.ToUInt32(datagram, NumberAt);

        /// <summary>No number may be used twice.</summary>
        public byte[] Seal(uint number, byte[] body)
        {
            var datagram = new byte[BodyAt + body.Length + TagBytes];
            LittleEndian.Put(datagram, 0, id, NumberAt);
            LittleEndian.Put(datagram, NumberAt, number, BodyAt - NumberAt);
            Crypt(number, body, 0, datagram, BodyAt, body.Length);
            Buffer.BlockCopy(hmac.ComputeHash(datagram, 0, BodyAt + body.Length), 0, datagram, BodyAt + body.Length, TagBytes);
            return datagram;
        }

        /// <summary>Returns the body, or null for a datagram that is not genuine.</summary>
        public byte[] Open(byte[] datagram, int length)
        {
            int tagAt = length - TagBytes;
            if (tagAt <= BodyAt || length > LargestDatagram || BitConverter.ToInt64(datagram, 0) != id)
            {
                return null;
            }
            byte[] tag = hmac.ComputeHash(datagram, 0, tagAt);
            // With no branch that would tell how much of it was right.
            int wrong = 0;
            for (int i = 0; i < TagBytes; i++)
            {
                wrong |= tag[i] ^ datagram[tagAt + i];
            }
            if (wrong != 0)
            {
                return null;
            }
            var body = new byte[tagAt - BodyAt];
            Crypt(NumberOf(datagram), datagram, BodyAt, body, 0, body.Length);
            return body;
        }

        public void Dispose()
        {
            aes.Dispose();
            hmac.Dispose();
        }

        private static byte[] Slice(byte[] bytes, int from, int length)
        {
            var slice = new byte[length];
            Buffer.BlockCopy(bytes, from, slice, 0, length);
            return slice;
        }

        private void Crypt(uint number, byte[] source, int from, byte[] target, int to, int length)
        {
            int blocks = (length + Block - 1) / Block;
            for (int block = 0; block < blocks; block++)
            {
                LittleEndian.Put(counters, block * Block, number, BodyAt - NumberAt);
                counters[block * Block + Block - 1] = (byte)block;
            }
            aes.TransformBlock(counters, 0, blocks * Block, keyStream, 0);
            for (int i = 0; i < length; i++)
            {
                target[to + i] = (byte)(source[from + i] ^ keyStream[i]);
            }
        }
    }
}
