using System;
using System.Collections.Generic;
using System.IO;
using System.Net;
using System.Net.Sockets;
using System.Threading;

namespace Fairtick
{
    /// <summary>
    /// Runs a <see cref="DatagramPath"/> on a connection and a UDP socket. TCP is read and written on threads of its own,
    /// because a connection that hangs must not hold up the datagrams.
    /// </summary>
    internal sealed class DatagramLink
    {
        private const int TimerMicros = 10000;
        private const int LastWordsMs = 500;

        // Beyond these the link takes no more from the server, or from the writer, as a full socket would not.
        private const int MostUnreadBytes = 256 * 1024;
        private const int MostWaitingBytes = 256 * 1024;

        // Acknowledgements cannot wait for room, so a server that leaves this many unread is given up.
        private const int MostUnwritten = 10000;

        private readonly object gate = new object();
        private readonly Queue<byte[]> unread = new Queue<byte[]>();
        private readonly Connection tcp;
        private readonly Socket udp;
        private readonly DatagramPath path;
        private readonly Func<double> clockMs;
        private List<byte[]> unwritten = new List<byte[]>();
        private int unreadBytes;
        private bool heard;
        private bool tcpIsBroken;
        private Exception end;

        public DatagramLink(Connection tcp, long id, byte[] keys, Func<double> clockMs)
        {
            this.tcp = tcp;
            this.clockMs = clockMs;
            path = new DatagramPath(id, keys, SendDatagram, QueueForTcp, QueueForReader);
            // It is not connected, so that its source address follows the device's.
            AddressFamily family = tcp.Address.EndPoint.AddressFamily;
            udp = new Socket(family, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
            try
            {
                udp.Bind(new IPEndPoint(family == AddressFamily.InterNetworkV6 ? IPAddress.IPv6Any : IPAddress.Any, 0));
            }
            catch (Exception)
            {
                udp.Close();
                throw;
            }
            Thread writer = Spawn("fairtick-tcp-write", WriteTcp);
            Spawn("fairtick-tcp-read", ReadTcp);
            Spawn("fairtick-udp", () => RunUdp(writer));
        }

        public bool UsesDatagrams
        {
            get { lock (gate) { return end == null && path.UsesDatagrams; } }
        }

        private bool HasRoom => unreadBytes < MostUnreadBytes;

        /// <summary>What came before the end, such as a Rejected, is still read.</summary>
        public byte[] Read()
        {
            lock (gate)
            {
                WaitUntil(() => unread.Count > 0);
                if (unread.Count == 0)
                {
                    throw end;
                }
                unreadBytes -= sizeof(int) + unread.Peek().Length;
                Monitor.PulseAll(gate);
                return unread.Dequeue();
            }
        }

        public void Write(List<byte[]> messages)
        {
            lock (gate)
            {
                WaitUntil(() => path.WaitingBytes < MostWaitingBytes && (path.UsesDatagrams || unwritten.Count == 0));
                Drive(() => messages.ForEach(path.Send));
            }
        }

        /// <summary>Whether a datagram has come since the last call, or messages wait for a reader that is held up.</summary>
        public bool TakeSignOfLife()
        {
            lock (gate)
            {
                bool alive = heard || unread.Count > 0;
                heard = false;
                return alive;
            }
        }

        /// <summary>Never blocks. The link closes the connection itself, a moment later.</summary>
        public void CloseAfterLastWords()
        {
            lock (gate)
            {
                if (end == null)
                {
                    path.SendLastWords(clockMs());
                }
                End(new IOException("The client closed the connection"));
                unread.Clear();
            }
        }

        private static Thread Spawn(string name, ThreadStart work)
        {
            var thread = new Thread(work) { IsBackground = true, Name = name };
            thread.Start();
            return thread;
        }

        private static bool IsSocketError(Exception error) => error != null && (error is SocketException || IsSocketError(error.InnerException));

        private void ReadTcp()
        {
            try
            {
                for (bool open = true; open;)
                {
                    byte[] message = tcp.Read();
                    lock (gate)
                    {
                        WaitUntil(() => HasRoom);
                        open = Drive(() => path.OnTcpMessage(message, clockMs()));
                    }
                }
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    // After the writer has met a reset, the reader sees only the end of the stream.
                    if (!(tcpIsBroken || IsSocketError(error)) || !SurvivesTcp())
                    {
                        End(error);
                    }
                }
            }
        }

        private void WriteTcp()
        {
            while (true)
            {
                List<byte[]> due;
                lock (gate)
                {
                    WaitUntil(() => unwritten.Count > 0);
                    if (unwritten.Count == 0)
                    {
                        return;
                    }
                    due = unwritten;
                    unwritten = new List<byte[]>();
                    Monitor.PulseAll(gate);
                }
                try
                {
                    tcp.Write(due);
                }
                catch (Exception)
                {
                    // The reader meets the same failure, perhaps after a Rejected that says why, and decides.
                    lock (gate)
                    {
                        SurvivesTcp();
                    }
                }
            }
        }

        private bool SurvivesTcp()
        {
            tcpIsBroken = true;
            return path.SurvivesTcp();
        }

        private void RunUdp(Thread writer)
        {
            // One byte more, to tell a datagram that is too large.
            var buffer = new byte[PacketCipher.LargestDatagram + 1];
            int length = 0;
            Action take = () => heard |= length > 0 && path.OnDatagram(buffer, length, HasRoom, clockMs()) && path.Delivers;
            while (Drive(take))
            {
                length = Receive(buffer);
            }
            writer.Join(LastWordsMs);
            tcp.Dispose();
            udp.Close();
            path.Dispose();
        }

        /// <summary>Returns 0 if nothing comes within a step of the timer.</summary>
        private int Receive(byte[] buffer)
        {
            try
            {
                EndPoint from = udp.LocalEndPoint;
                return udp.Poll(TimerMicros, SelectMode.SelectRead) ? udp.ReceiveFrom(buffer, ref from) : 0;
            }
            catch (Exception error)
            {
                // A socket that stays broken must not make this thread spin. Windows reports oversized junk this way too.
                Thread.Sleep((error as SocketException)?.SocketErrorCode == SocketError.MessageSize ? 0 : TimerMicros / 1000);
                return 0;
            }
        }

        /// <summary>Tells the path something, and has it send what is due. Returns false once the link has ended.</summary>
        private bool Drive(Action news)
        {
            lock (gate)
            {
                try
                {
                    if (end == null)
                    {
                        bool writerMayWait = path.WaitingBytes >= MostWaitingBytes || unwritten.Count > 0;
                        news();
                        path.Transmit(clockMs());
                        if (writerMayWait)
                        {
                            Monitor.PulseAll(gate);
                        }
                    }
                }
                catch (Exception error)
                {
                    End(error is IOException ? error : new BrokenDatagramsException(error));
                }
                return end == null;
            }
        }

        private void SendDatagram(byte[] datagram)
        {
            try
            {
                udp.SendTo(datagram, tcp.Address.EndPoint);
            }
            catch (Exception)
            {
                // With no route or no room it is lost, as it might be on the way.
            }
        }

        private void QueueForTcp(byte[] message)
        {
            if (unwritten.Count >= MostUnwritten)
            {
                End(new IOException("The server is not reading"));
                return;
            }
            unwritten.Add(message);
            Monitor.PulseAll(gate);
        }

        private void QueueForReader(byte[] message)
        {
            unread.Enqueue(message);
            unreadBytes += sizeof(int) + message.Length;
            Monitor.PulseAll(gate);
        }

        private void End(Exception cause)
        {
            end = end ?? cause;
            Monitor.PulseAll(gate);
        }

        private void WaitUntil(Func<bool> condition)
        {
            while (end == null && !condition())
            {
                Monitor.Wait(gate);
            }
        }
    }

    internal sealed class BrokenDatagramsException : IOException
    {
        public BrokenDatagramsException(Exception cause)
            : base("The datagram path has failed, so the client resumes without it: " + cause.Message, cause)
        {
        }
    }
}
