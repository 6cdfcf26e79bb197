using System;
using System.Collections.Generic;
using System.IO;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using System.Threading;

namespace Fairtick
{
    /// <summary>One blocking connection in the stream framing. One thread reads, one writes, and any may close it.</summary>
    internal sealed class Connection : IDisposable
    {
        public const int LargestMessage = 1 << 20;

        // By number, since older class libraries have no name for it.
        private const SslProtocols Tls13 = (SslProtocols)0x3000;

        // Not SslProtocols.None, with which a platform may offer less than 1.2.
        private static readonly SslProtocols Protocols =
            Enum.IsDefined(typeof(SslProtocols), Tls13) ? SslProtocols.Tls12 | Tls13 : SslProtocols.Tls12;

        private readonly Socket socket;
        private Stream stream;
        private BinaryReader reader;
        private volatile bool reached;
        private int heard;

        public Connection(AddressBook.Address address)
        {
            Address = address;
            // Until Keep, closing throws away what is unsent. Otherwise the kernel would deliver a stale Connect later.
            socket = new Socket(address.EndPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                LingerState = new LingerOption(true, 0),
            };
        }

        public AddressBook.Address Address { get; }

        /// <summary>Whether TCP has connected.</summary>
        public bool Reached => reached;

        /// <summary>Whether the server's certificate was refused, which no retry will change.</summary>
        public bool Untrusted { get; private set; }

        public void Open(SyncOptions options)
        {
            socket.Connect(Address.EndPoint);
            reached = true;
            stream = new ListeningStream(this);
            if (!options.WithoutTls)
            {
                var trust = new ServerTrust(Address.Name, options.PinnedKeys);
                var tls = new SslStream(stream, false, (sender, certificate, chain, errors) =>
                {
                    Untrusted = !trust.Accepts(certificate, chain, errors);
                    return !Untrusted;
                });
                tls.AuthenticateAsClientAsync(trust.NameToSend, null, Protocols, false).GetAwaiter().GetResult();
                stream = new PoolFreeTls(tls);
            }
            reader = new BinaryReader(new BufferedStream(stream));
            stream.Write(Encoding.ASCII.GetBytes("FTK1"), 0, 4);
        }

        /// <summary>The server has let the client in, so last words such as a forfeit should outlive a close.</summary>
        public void Keep() => socket.LingerState = new LingerOption(false, 0);

        /// <summary>Whether bytes have come since the last call, or wait for a reader that is held up.</summary>
        public bool TakeSignOfLife()
        {
            try
            {
                return (reached && socket.Available > 0) | Interlocked.Exchange(ref heard, 0) != 0;
            }
            catch (Exception error) when (error is SocketException || error is ObjectDisposedException)
            {
                return false;
            }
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

        /// <summary>Hears bytes below TLS, where one record can take longer than the silence that means a drop.</summary>
        private sealed class ListeningStream : BlockingStream
        {
            private readonly Connection owner;
            private readonly NetworkStream network;

            public ListeningStream(Connection owner)
            {
                this.owner = owner;
                network = new NetworkStream(owner.socket);
            }

            public override int Read(byte[] buffer, int offset, int count)
            {
                int read = network.Read(buffer, offset, count);
                Interlocked.Exchange(ref owner.heard, 1);
                return read;
            }

            public override void Write(byte[] buffer, int offset, int count) => network.Write(buffer, offset, count);
        }

        /// <summary>
        /// Mono's SslStream does its blocking calls on the thread pool, which the game may keep busy. Its asynchronous ones stay
        /// on the caller's thread, as long as the stream below never makes them wait.
        /// </summary>
        private sealed class PoolFreeTls : BlockingStream
        {
            private readonly SslStream tls;

            public PoolFreeTls(SslStream tls)
            {
                this.tls = tls;
            }

            public override int Read(byte[] buffer, int offset, int count) => tls.ReadAsync(buffer, offset, count).GetAwaiter().GetResult();

            public override void Write(byte[] buffer, int offset, int count) => tls.WriteAsync(buffer, offset, count).GetAwaiter().GetResult();
        }
    }
}
