using System;
using System.Collections.Generic;
using System.IO;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;

namespace Fairtick
{
    /// <summary>One blocking connection in the stream framing. One thread reads, one writes, and any may close it.</summary>
    internal sealed class Connection : IDisposable
    {
        private const int LargestMessage = 1 << 20;

        // Dual mode, since some carriers offer only IPv6.
        private readonly Socket socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        private Stream stream;
        private BinaryReader reader;

        /// <summary>Whether the server's certificate was refused, which no retry will change.</summary>
        public bool Untrusted { get; private set; }

        public void Open(SyncOptions options)
        {
            socket.Connect(options.Host, options.Port);
            stream = new NetworkStream(socket);
            if (!options.WithoutTls)
            {
                var tls = new SslStream(stream, false, (sender, certificate, chain, errors) =>
                {
                    Untrusted = options.PinnedKeys.Length == 0
                        ? errors != SslPolicyErrors.None
                        : !Array.Exists(options.PinnedKeys, pin =>
                            string.Equals(pin, certificate?.GetPublicKeyString(), StringComparison.OrdinalIgnoreCase));
                    return !Untrusted;
                });
                tls.AuthenticateAsClient(options.Host, null, SslProtocols.Tls12, false);
                stream = tls;
            }
            reader = new BinaryReader(new BufferedStream(stream));
            stream.Write(Encoding.ASCII.GetBytes("FTK1"), 0, 4);
        }

        public byte[] Read()
        {
            int length = reader.ReadInt32();
            if (length < 0 || length > LargestMessage)
            {
                throw new InvalidDataException("The server sent a message of " + length + " bytes");
            }
            byte[] message = reader.ReadBytes(length);
            if (message.Length < length)
            {
                throw new EndOfStreamException();
            }
            return message;
        }

        public void Write(List<byte[]> messages)
        {
            var all = new MemoryStream();
            var writer = new BinaryWriter(all);
            foreach (byte[] message in messages)
            {
                writer.Write(message.Length);
                writer.Write(message);
            }
            stream.Write(all.GetBuffer(), 0, (int)all.Length);
        }

        /// <summary>Makes every blocked call fail.</summary>
        public void Dispose() => socket.Close();
    }
}
