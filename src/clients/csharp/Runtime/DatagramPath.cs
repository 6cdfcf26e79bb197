using System;
using System.IO;

namespace Fairtick
{
    /// <summary>
    /// The protocol of a connection with datagrams, without sockets, threads or a clock. Once datagrams get through, messages
    /// move into one byte stream, which goes by datagram while that works and through a tunnel in TCP while it does not.
    /// </summary>
    internal sealed class DatagramPath : IDisposable
    {
        private const byte Data = 0;
        private const byte Probe = 1;
        private const byte Challenge = 2;
        private const byte Response = 3;
        private const byte Goodbye = 4;
        private const int NonceBodyBytes = 9;

        private const int LossAt = 1;
        private const int AcknowledgedAt = 2;
        private const int GapAt = 6;
        private const int OffsetAt = 8;
        private const int DataAt = 12;

        // No FlatBuffer and no delta begins with this.
        private const uint TunnelMark = 0xFFFE0000;
        private const int MarkBytes = 4;

        // So that nothing on the way takes the TCP connection for dead.
        private const double TunnelIdleMs = 15000;

        private readonly ReplayWindow replays = new ReplayWindow();
        private readonly Prober prober = new Prober();
        private readonly SendStream outgoing = new SendStream();
        private readonly ReceiveStream incoming;
        private readonly PacketCipher sealer;
        private readonly PacketCipher opener;
        private readonly Action<byte[]> sendDatagram;
        private readonly Action<byte[]> sendOverTcp;
        private readonly Action<byte[]> deliver;
        private readonly SendStream.Carrier byDatagram;
        private readonly SendStream.Carrier byTunnel;
        private uint number;
        private bool isStreaming;
        private bool tcpIsBroken;
        private double tunnelDueMs = double.NegativeInfinity;

        public DatagramPath(long id, byte[] keys, Action<byte[]> sendDatagram, Action<byte[]> sendOverTcp, Action<byte[]> deliver)
        {
            this.sendDatagram = sendDatagram;
            this.sendOverTcp = sendOverTcp;
            this.deliver = deliver;
            incoming = new ReceiveStream(deliver);
            sealer = new PacketCipher(id, keys, 0);
            opener = new PacketCipher(id, keys, PacketCipher.KeyBytes);
            byDatagram = (offset, length) => Seal(Packet(0, offset, length));
            byTunnel = CarryByTunnel;
        }

        public bool UsesDatagrams => prober.HasPath;

        /// <summary>Until the server's stream has begun, only TCP can show that the connection lives.</summary>
        public bool Delivers => incoming.HasBegun;

        public long WaitingBytes => outgoing.WaitingBytes;

        /// <summary>Call Transmit next.</summary>
        public void Send(byte[] message)
        {
            if (isStreaming)
            {
                outgoing.Add(message);
            }
            else
            {
                sendOverTcp(message);
            }
        }

        public void OnTcpMessage(byte[] message, double nowMs)
        {
            if (message.Length < MarkBytes + DataAt || BitConverter.ToUInt32(message, 0) != TunnelMark)
            {
                deliver(message);
                return;
            }
            incoming.HasBegun = true;
            Take(message, MarkBytes, true, nowMs);
        }

        /// <summary>Returns false for junk, and throws if the server has closed. Data that finds no room comes again.</summary>
        public bool OnDatagram(byte[] datagram, int length, bool hasRoom, double nowMs)
        {
            byte[] body = opener.Open(datagram, length);
            if (body == null || !replays.Add(PacketCipher.NumberOf(datagram)))
            {
                return false;
            }
            if (body[0] == Goodbye)
            {
                throw new EndOfStreamException("The server closed the connection");
            }
            if (body[0] == Data && body.Length >= DataAt)
            {
                Take(body, 0, hasRoom, nowMs);
            }
            else if (body[0] == Challenge && body.Length >= NonceBodyBytes)
            {
                body[0] = Response;
                Seal(body);
                if (prober.OnChallenge(nowMs))
                {
                    outgoing.RoundTripMs = prober.RoundTripMs;
                    outgoing.Rewind();
                    isStreaming = true;
                }
            }
            return true;
        }

        /// <summary>Sends all that is due. Call it after anything has come, and every few milliseconds.</summary>
        public void Transmit(double nowMs)
        {
            if (prober.HasPath && !tcpIsBroken && outgoing.IsStuck(nowMs))
            {
                prober.OnPathFailed(nowMs);
                outgoing.Rewind();
            }
            if (prober.TakeProbe(nowMs))
            {
                SealBlank(Probe, PacketCipher.LargestBody);
            }
            isStreaming |= incoming.IsAcknowledgementDue(nowMs);
            if (!isStreaming)
            {
                return;
            }
            // The first of these tells the server where the messages outside the stream end.
            if (nowMs >= tunnelDueMs)
            {
                tunnelDueMs = nowMs + TunnelIdleMs;
                outgoing.SendEmpty(byTunnel);
            }
            // If TCP died before the server's stream began, the client is deaf. It must not go on playing blind.
            bool sendsByDatagram = prober.HasPath && incoming.HasBegun;
            if (sendsByDatagram)
            {
                outgoing.SendLossy(byDatagram, nowMs);
            }
            else
            {
                outgoing.SendSurely(byTunnel, false, nowMs);
            }
            if (incoming.IsAcknowledgementDue(nowMs))
            {
                outgoing.SendEmpty(sendsByDatagram ? byDatagram : byTunnel);
            }
        }

        /// <summary>TCP has failed without a goodbye, as when a phone changes its address. Returns whether datagrams can carry on.</summary>
        public bool SurvivesTcp()
        {
            tcpIsBroken = true;
            return prober.HasPath && incoming.HasBegun;
        }

        /// <summary>The last words go where they cannot be lost, or be overtaken by the close.</summary>
        public void SendLastWords(double nowMs)
        {
            if (tcpIsBroken)
            {
                SealBlank(Goodbye, NonceBodyBytes);
                return;
            }
            outgoing.Rewind();
            outgoing.SendSurely(byTunnel, true, nowMs);
        }

        public void Dispose()
        {
            sealer.Dispose();
            opener.Dispose();
        }

        private void Take(byte[] packet, int at, bool hasRoom, double nowMs)
        {
            outgoing.OnAcknowledged(
                BitConverter.ToInt32(packet, at + AcknowledgedAt), BitConverter.ToUInt16(packet, at + GapAt), packet[at + LossAt], nowMs);
            if (hasRoom)
            {
                incoming.Take(BitConverter.ToInt32(packet, at + OffsetAt), packet, at + DataAt, nowMs);
            }
        }

        private void CarryByTunnel(long offset, int length)
        {
            if (!tcpIsBroken)
            {
                byte[] message = Packet(MarkBytes, offset, length);
                LittleEndian.Put(message, 0, TunnelMark, MarkBytes);
                sendOverTcp(message);
            }
        }

        /// <summary>A data body, after so many free bytes.</summary>
        private byte[] Packet(int at, long offset, int length)
        {
            var packet = new byte[at + DataAt + length];
            packet[at] = Data;
            packet[at + LossAt] = replays.Loss;
            LittleEndian.Put(packet, at + AcknowledgedAt, incoming.Delivered, GapAt - AcknowledgedAt);
            LittleEndian.Put(packet, at + GapAt, incoming.Gap, OffsetAt - GapAt);
            LittleEndian.Put(packet, at + OffsetAt, offset, DataAt - OffsetAt);
            outgoing.CopyTo(offset, packet, at + DataAt, length);
            incoming.OnAcknowledged();
            return packet;
        }

        private void SealBlank(byte kind, int bytes)
        {
            var body = new byte[bytes];
            body[0] = kind;
            Seal(body);
        }

        /// <summary>Once the numbers are used up nothing is sent, as on a path that is blocked.</summary>
        private void Seal(byte[] body)
        {
            if (number < uint.MaxValue)
            {
                sendDatagram(sealer.Seal(++number, body));
            }
        }
    }
}
