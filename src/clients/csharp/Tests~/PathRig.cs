using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using Fairtick;

/// <summary>A DatagramPath whose clock and server belong to the test.</summary>
internal sealed class PathRig
{
    public const byte Data = 0;
    public const byte Probe = 1;
    public const byte Challenge = 2;
    public const byte Response = 3;
    public const byte Goodbye = 4;

    /// <summary>The bodies of the client's datagrams.</summary>
    public readonly List<byte[]> Udp = new List<byte[]>();
    public readonly List<byte[]> Tcp = new List<byte[]>();
    public readonly List<byte[]> Delivered = new List<byte[]>();
    public readonly DatagramPath Path;

    private const long Id = 77;
    private static readonly byte[] Keys = Enumerable.Range(0, 96).Select(at => (byte)at).ToArray();

    private readonly PacketCipher server = new PacketCipher(Id, Keys, PacketCipher.KeyBytes);
    private uint number;
    private double nowMs;

    public PathRig()
    {
        var opener = new PacketCipher(Id, Keys, 0);
        Path = new DatagramPath(Id, Keys, datagram => Udp.Add(opener.Open(datagram, datagram.Length)), Tcp.Add, Delivered.Add);
    }

    /// <summary>The bytes of the stream in the client's datagrams.</summary>
    public int StreamBytes => Udp.Where(body => body[0] == Data).Sum(body => body.Length - 12);

    public static byte[] Body(int offset, byte[] bytes, int acknowledged = 0, int gap = 0, int loss = 0)
    {
        var body = new MemoryStream();
        var writer = new BinaryWriter(body);
        writer.Write(new[] { Data, (byte)loss });
        writer.Write(acknowledged);
        writer.Write((ushort)gap);
        writer.Write(offset);
        writer.Write(bytes);
        return body.ToArray();
    }

    /// <summary>Finds the path with a round trip of 50 ms.</summary>
    public PathRig Open(bool serverMovesToo = true)
    {
        Path.Transmit(nowMs);
        Run(50);
        Receive(new byte[] { Challenge, 1, 2, 3, 4, 5, 6, 7, 8 });
        if (serverMovesToo)
        {
            Tunnel(Body(0, new byte[0]));
        }
        return this;
    }

    public PathRig Forget()
    {
        Udp.Clear();
        Tcp.Clear();
        return this;
    }

    public byte[] Seal(byte[] body) => server.Seal(++number, body);

    public void Receive(byte[] body) => ReceiveSealed(Seal(body));

    public bool ReceiveSealed(byte[] datagram, bool hasRoom = true)
    {
        bool genuine = Path.OnDatagram(datagram, datagram.Length, hasRoom, nowMs);
        Path.Transmit(nowMs);
        return genuine;
    }

    public void Acknowledge(int offset, int gap = 0, int loss = 0) => Receive(Body(0, new byte[0], offset, gap, loss));

    public void Tunnel(byte[] body)
    {
        Path.OnTcpMessage(new byte[] { 0, 0, 0xFE, 0xFF }.Concat(body).ToArray(), nowMs);
        Path.Transmit(nowMs);
    }

    /// <summary>A message that takes so many bytes of the stream.</summary>
    public PathRig Send(int bytes)
    {
        Path.Send(new byte[bytes - 4]);
        Path.Transmit(nowMs);
        return this;
    }

    public PathRig Run(int ms)
    {
        for (int passed = 0; passed < ms; passed += 10)
        {
            Path.Transmit(nowMs += 10);
        }
        return this;
    }
}
