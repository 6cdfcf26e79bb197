using System;
using System.IO;
using System.Linq;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Threading;
using Fairtick;
using static Check;

/// <summary>A whole client that uses datagrams, with its threads and sockets, on the test's clock.</summary>
internal static class LinkTests
{
    private const long Id = 77;
    private static readonly string Keys = new string('k', 2 * PacketCipher.KeyBytes);

    public static void Run()
    {
        foreach (Action<Rig, UdpClient> test in new Action<Rig, UdpClient>[]
        {
            LastWordsOutliveDispose, AnUnpolledClientKeepsItsLink, AnOrderlyCloseIsADrop, APathThatThrowsIsLeftForTcp,
        })
        {
            using (var rig = new Rig())
            using (var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, rig.Port)))
            {
                Console.WriteLine(test.Method.Name + ", with datagrams");
                Start(rig, udp);
                test(rig, udp);
            }
        }
    }

    /// <summary>For the end of Main, which must return in spite of the link and its traffic.</summary>
    public static void LeaveOneRunning()
    {
        var rig = new Rig();
        Start(rig, new UdpClient(new IPEndPoint(IPAddress.Loopback, rig.Port)));
        BeginStream(rig);
        new Thread(() =>
        {
            while (true)
            {
                rig.Client.Send(TableWriter.Message(20, "more"));
                Thread.Sleep(1);
            }
        }) { IsBackground = true }.Start();
        Thread.Sleep(50);
    }

    private static PacketCipher NewCipher() => new PacketCipher(Id, Encoding.ASCII.GetBytes(Keys), 0);

    private static bool HasFarewell(byte[] bytes) => Encoding.ASCII.GetString(bytes).Contains("farewell");

    /// <summary>Waits for the stream's first message, because until then the client sends through the tunnel.</summary>
    private static void BeginStream(Rig rig)
    {
        byte[] first = TableWriter.Message(23);
        byte[] stream = BitConverter.GetBytes(first.Length).Concat(first).ToArray();
        rig.Send(new byte[] { 0, 0, 0xFE, 0xFF }.Concat(PathRig.Body(0, stream)).ToArray());
        rig.Expect("Message 23");
    }

    private static void Start(Rig rig, UdpClient udp)
    {
        rig.Connect().TakeConnect();
        rig.Send(TableWriter.Message(Opcode.Offer, null, Id, Keys));
        rig.Welcome();
        rig.Send(TableWriter.Message(Opcode.MatchSuccess, "m", 100L));
        rig.Expect("Started");
        IPEndPoint client = null;
        udp.Client.ReceiveTimeout = 20000;
        udp.Receive(ref client);
        byte[] challenge = NewCipher().Seal(1, new byte[] { PathRig.Challenge, 0, 0, 0, 0, 0, 0, 0, 0 });
        udp.Send(challenge, challenge.Length, client);
        Until(() => rig.Client.UsesDatagrams, "the client moves over");
    }

    private static void APathThatThrowsIsLeftForTcp(Rig rig, UdpClient udp)
    {
        rig.BrokenThread = "fairtick-udp";
        rig.Expect("Lost");
        Require(rig.TakeConnect().Long(13) == 0, "it asks for no datagrams");
        rig.Welcome();
        rig.Expect("Resumed");
    }

    private static void LastWordsOutliveDispose(Rig rig, UdpClient udp)
    {
        BeginStream(rig);
        rig.Client.Send(TableWriter.Message(20, "farewell"));
        IPEndPoint client = null;
        for (byte[] body = new byte[0]; !HasFarewell(body);)
        {
            byte[] datagram = udp.Receive(ref client);
            body = NewCipher().Open(datagram, datagram.Length);
        }
        rig.Client.Dispose();
        var rest = new MemoryStream();
        new NetworkStream(rig.Peer).CopyTo(rest);
        Require(HasFarewell(rest.ToArray()), "what is not acknowledged comes over TCP");
    }

    private static void AnUnpolledClientKeepsItsLink(Rig rig, UdpClient udp)
    {
        for (int i = 0; i < 10500; i++)
        {
            rig.Send(TableWriter.Message(20));
        }
        rig.Send(TableWriter.Message(21));
        rig.RunBesideReader(10000);
        rig.Expect("Message 21");
        rig.Send(TableWriter.Message(22));
        rig.Expect("Message 22");
    }

    private static void AnOrderlyCloseIsADrop(Rig rig, UdpClient udp)
    {
        BeginStream(rig);
        rig.Peer.Shutdown(SocketShutdown.Send);
        rig.Expect("Lost");
    }
}
