using System;
using System.IO;
using System.Linq;
using Fairtick;
using static Check;
using static PathRig;

/// <summary>The datagram protocol on a stepped clock.</summary>
internal static class DatagramTests
{
    private static readonly byte[] Framed = { 2, 0, 0, 0, 8, 9 };

    public static void Run()
    {
        foreach (Action<PathRig> test in new Action<PathRig>[]
        {
            ProbesSlowDownWhileTcpCarries, AChallengeOpensThePath, JunkAndReplaysAreDropped, TheStreamWaitsForTheTunnel,
            AcknowledgementsAreTimely, AFullReaderTakesNoData, AnyOrderGivesTheSameMessages, RepeatsFollowTheLoss,
            AGapIsFilledAndHalvesTheWindow, ABlockedPathFallsBackAndIsTriedAgain, TheTunnelIsKeptAlive,
            LastWordsTakeTheTunnel, DatagramsOutliveTcp, AnOversizedMessageIsRefused,
        })
        {
            Console.WriteLine(test.Method.Name);
            test(new PathRig());
        }
    }

    private static void ProbesSlowDownWhileTcpCarries(PathRig rig)
    {
        rig.Send(10).Run(5800);
        Require(rig.Udp.Count == 4 && rig.Udp.All(body => body[0] == Probe && body.Length == 1172), "four full probes go");
        Require(rig.Run(200).Udp.Count == 5, "the fifth comes 5 s later");
        Require(!rig.Path.UsesDatagrams && rig.Tcp.Single().Length == 6, "messages stay ordinary");
        Require(!rig.Path.SurvivesTcp(), "TCP is still needed");
    }

    private static void AChallengeOpensThePath(PathRig rig)
    {
        rig.Open();
        Require(rig.Udp[1].SequenceEqual(new byte[] { Response, 1, 2, 3, 4, 5, 6, 7, 8 }), "the challenge is answered");
        Require(rig.Path.UsesDatagrams && rig.Tcp.Single().Length == 16, "an empty packet ends the ordinary messages");
        Require(rig.Forget().Send(10).StreamBytes == 10 && rig.Tcp.Count == 0, "messages go by datagram");
    }

    private static void JunkAndReplaysAreDropped(PathRig rig)
    {
        byte[] old = rig.Open().Seal(Body(0, Framed));
        byte[][] later = Enumerable.Range(0, 64).Select(count => rig.Seal(Body(0, Framed))).ToArray();
        for (int at = 0; at < old.Length; at++)
        {
            byte[] damaged = (byte[])old.Clone();
            damaged[at] ^= 1;
            Require(!rig.ReceiveSealed(damaged) && !rig.ReceiveSealed(old.Take(at).ToArray()), "damage is noticed");
        }
        Require(rig.ReceiveSealed(later[63]) && !rig.ReceiveSealed(later[63]), "a datagram counts once");
        Require(rig.ReceiveSealed(later[0]) && !rig.ReceiveSealed(later[0]) && !rig.ReceiveSealed(old), "the window is 64 wide");
        Require(rig.Forget().Send(10).Udp[0][1] > 100, "the missing ones are reported as loss");
    }

    private static void TheStreamWaitsForTheTunnel(PathRig rig)
    {
        rig.Open(false).Receive(Body(0, Framed));
        Require(!rig.Path.Delivers, "datagrams are no sign of life before the stream has begun");
        Require(rig.Send(100).StreamBytes == 0, "nor does the client send by them");
        rig.Path.OnTcpMessage(new byte[] { 7 }, 0);
        rig.Tunnel(Body(0, new byte[0]));
        Require(rig.Delivered.Select(message => message[0]).SequenceEqual(new byte[] { 7, 8 }), "no datagram overtakes TCP");
    }

    private static void AcknowledgementsAreTimely(PathRig rig)
    {
        rig.Open().Forget().Receive(Body(0, Framed));
        Require(rig.Run(50).Udp.Count == 0 && BitConverter.ToInt32(rig.Run(50).Udp.Single(), 2) == 6, "one waits for up to 100 ms");
        rig.Forget().Receive(Body(12, Framed));
        Require(BitConverter.ToUInt16(rig.Udp.Single(), 6) == 6, "a gap is reported at once");
    }

    private static void AFullReaderTakesNoData(PathRig rig)
    {
        rig.Open().Forget().ReceiveSealed(rig.Seal(Body(0, Framed)), false);
        rig.Receive(Body(65536, Framed));
        rig.Tunnel(Body(0, new byte[0]));
        Require(rig.Delivered.Count == 0, "neither that nor a piece beyond the window is kept");
    }

    private static void AnyOrderGivesTheSameMessages(PathRig rig)
    {
        var random = new Random(1);
        byte[][] messages = Enumerable.Range(0, 100).Select(count => new byte[count == 50 ? 0 : random.Next(4000)]).ToArray();
        Array.ForEach(messages, random.NextBytes);
        byte[] stream = messages.SelectMany(message => BitConverter.GetBytes(message.Length).Concat(message)).ToArray();
        rig.Open();
        for (int block = 0; block < stream.Length; block += 20000)
        {
            foreach (int at in Enumerable.Range(0, 80).Select(piece => block + piece / 2 * 500).OrderBy(piece => random.Next()))
            {
                rig.Receive(Body(at, stream.Skip(at).Take(random.Next(500, 1161)).ToArray()));
            }
        }
        Require(rig.Delivered.Count == 100 && messages.Zip(rig.Delivered, Enumerable.SequenceEqual).All(same => same), "all come once");
    }

    private static void RepeatsFollowTheLoss(PathRig rig)
    {
        rig.Open().Send(10).Send(10).Send(10).Send(10);
        Require(rig.Forget().Send(10).StreamBytes == 20, "one transmission is repeated");
        Require(rig.Forget().Run(100).StreamBytes == 10, "the last goes once more");
        rig.Acknowledge(0, loss: 1);
        Require(rig.Forget().Send(10).StreamBytes == 40, "three are repeated under loss");
        rig.Acknowledge(0, loss: 77);
        Require(rig.Forget().Send(10).Run(100).StreamBytes == 10, "none is repeated under congestion");
    }

    private static void AGapIsFilledAndHalvesTheWindow(PathRig rig)
    {
        Require(rig.Open().Forget().Send(100000).StreamBytes == 16000, "the first window holds");
        rig.Forget().Acknowledge(0, 500, 77);
        rig.Acknowledge(0, 500, 77);
        rig.Acknowledge(16001);
        Require(rig.StreamBytes == 500, "the gap is sent once in a round trip, and a false acknowledgement is ignored");
        rig.Forget().Acknowledge(16000, loss: 77);
        Require(rig.StreamBytes > 8000 && rig.StreamBytes < 11000, "the window has halved, and grows slowly");
    }

    private static void ABlockedPathFallsBackAndIsTriedAgain(PathRig rig)
    {
        Require(rig.Open().Send(10).Run(390).Forget().Run(400).StreamBytes == 10, "a timeout sends it again");
        Require(rig.Path.UsesDatagrams && !rig.Run(20).Path.UsesDatagrams, "twice that ends the path");
        Require(rig.Send(20).Tcp.Select(packet => packet.Length).SequenceEqual(new[] { 26, 36 }), "all takes the tunnel");
        Require(rig.Forget().Run(1990).Udp.Count == 0 && rig.Run(10).Udp.Single()[0] == Probe, "a probe follows in 2 s");
        Require(rig.Open().Path.UsesDatagrams && !rig.Run(810).Path.UsesDatagrams, "the path comes back, and fails again");
        Require(rig.Forget().Run(3990).Udp.Count == 0 && rig.Run(10).Udp.Count == 1, "the next probe waits twice as long");
    }

    private static void TheTunnelIsKeptAlive(PathRig rig) =>
        Require(rig.Open().Forget().Run(31000).Tcp.Count == 2, "a packet goes every 15 s");

    private static void LastWordsTakeTheTunnel(PathRig rig)
    {
        rig.Open().Send(70000).Acknowledge(100);
        rig.Forget().Path.SendLastWords(0);
        Require(rig.Tcp.Sum(packet => packet.Length - 16) == 69900, "all that is unacknowledged goes");
    }

    private static void DatagramsOutliveTcp(PathRig rig)
    {
        Require(rig.Open().Path.SurvivesTcp(), "the path survives");
        Require(rig.Forget().Send(10).Run(20000).Path.UsesDatagrams && rig.Tcp.Count == 0, "there is no tunnel to fall back on");
        rig.Path.SendLastWords(0);
        Require(rig.Udp.Last()[0] == Goodbye, "the close goes by datagram");
        Require(Throws<EndOfStreamException>(() => rig.Receive(rig.Udp.Last())), "and so does the server's");
    }

    private static void AnOversizedMessageIsRefused(PathRig rig) =>
        Require(Throws<InvalidDataException>(() => rig.Open().Receive(Body(0, new byte[] { 1, 0, 16, 0 }))), "1 MiB is the most");

    private static bool Throws<T>(Action action) where T : Exception
    {
        try
        {
            action();
            return false;
        }
        catch (T)
        {
            return true;
        }
    }
}
