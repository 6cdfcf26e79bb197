using System;
using System.Collections.Generic;
using System.IO;
using System.Net;
using System.Net.Sockets;
using System.Threading;
using Fairtick;

/// <summary>A client whose clock and name lookups belong to the test, and a port on loopback to play its server on.</summary>
internal sealed class Rig : IDisposable
{
    public readonly TcpListener Listener = new TcpListener(IPAddress.Loopback, 0);
    public readonly List<string> Seen = new List<string>();
    public volatile Func<IPAddress[]> LookUp = () => new[] { IPAddress.Loopback };
    public SyncClient Client;

    /// <summary>The name of a thread on which the clock throws, as any call of a platform might.</summary>
    public volatile string BrokenThread = "";
    public Socket Peer;

    private readonly List<Socket> peers = new List<Socket>();
    private long nowMs;
    private long wallMs = 1000000000000;

    public Rig() => Listener.Start();

    public int Port => ((IPEndPoint)Listener.LocalEndpoint).Port;

    public Rig Connect(Action<SyncOptions> change = null)
    {
        var options = new SyncOptions { Host = "game.test", Port = Port, MatchId = "m", UserId = 1, WithoutTls = true };
        change?.Invoke(options);
        Client = new SyncClient(options, ReadClock, () => Interlocked.Read(ref wallMs), host => LookUp());
        Client.ConnectionChanged += news => Seen.Add(news.ToString());
        Client.MatchStarted += start => Seen.Add("Started");
        Client.MessageReceived += (opcode, bytes) => Seen.Add("Message " + opcode);
        Client.Failed += error => Seen.Add("Failed " + ((error as RejectedException)?.Reason.ToString() ?? error.GetType().Name));
        return this;
    }

    public void Accept()
    {
        Check.Until(Listener.Pending, "the client connects");
        peers.Add(Peer = Listener.AcceptSocket());
        Peer.ReceiveTimeout = 20000;
        Peer.NoDelay = true;
    }

    public Table TakeConnect()
    {
        Accept();
        new BinaryReader(new NetworkStream(Peer)).ReadBytes(4);
        return Read(Opcode.Connect);
    }

    public void Welcome(long maxMessageBytes = 0) => Send(TableWriter.Message(Opcode.Welcome, 1L, 0L, 0L, maxMessageBytes));

    public Rig Start(long maxMessageBytes = 0)
    {
        TakeConnect();
        Welcome(maxMessageBytes);
        Send(TableWriter.Message(Opcode.MatchSuccess, "m", 100L));
        Expect("Started");
        return this;
    }

    public void Send(byte[] message) =>
        Peer.Send(new List<ArraySegment<byte>> { new ArraySegment<byte>(BitConverter.GetBytes(message.Length)), new ArraySegment<byte>(message) });

    /// <summary>Skips to the client's next message with this opcode.</summary>
    public Table Read(short opcode) => Read(next => next == opcode);

    public short NextCounted() => Read(next => next != Opcode.KeepAlive).Short(0);

    /// <summary>Fails unless the link still carries a ping and its pong. Returns the client's count of messages.</summary>
    public long Ping()
    {
        Send(TableWriter.Message(Opcode.KeepAlive, 1L, 0L, 77L));
        Table answer;
        do
        {
            answer = Read(Opcode.KeepAlive);
        }
        while (answer.Long(4) != 77);
        return answer.Long(2);
    }

    public void Expect(string news)
    {
        Check.Until(() => { Client.Poll(); return Seen.Contains(news); }, "the application hears " + news);
        Seen.RemoveRange(0, Seen.IndexOf(news) + 1);
    }

    /// <summary>Time passes while the client is awake.</summary>
    public void Run(int ms)
    {
        for (int passed = 0; passed < ms; passed += 100)
        {
            Stall(100);
            Client.Session.Watch();
        }
    }

    /// <summary>As Run, after the reader has had a turn: the test's clock would outrun any thread.</summary>
    public void RunBesideReader(int ms)
    {
        Thread.Sleep(20);
        Run(ms);
    }

    /// <summary>Time passes while nothing runs.</summary>
    public void Stall(int ms) => Interlocked.Add(ref nowMs, ms);

    public void MoveWallClock(long ms) => Interlocked.Add(ref wallMs, ms);

    public void Dispose()
    {
        Client.Dispose();
        peers.ForEach(peer => peer.Close());
        Listener.Stop();
    }

    private double ReadClock()
    {
        if (Thread.CurrentThread.Name == BrokenThread)
        {
            throw new NotSupportedException();
        }
        return Interlocked.Read(ref nowMs);
    }

    private Table Read(Func<short, bool> wanted)
    {
        var reader = new BinaryReader(new NetworkStream(Peer));
        while (true)
        {
            Table message = Table.Root(reader.ReadBytes(reader.ReadInt32()));
            if (wanted(message.Short(0)))
            {
                return message;
            }
        }
    }
}
