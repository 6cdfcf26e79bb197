using System;
using System.IO;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using System.Threading.Tasks;
using Fairtick;
using static Check;

/// <summary>The checks that need no real server. The argument is the folder of test certificates, in its place in the repository.</summary>
internal static class ClientTests
{
    private static readonly IPAddress Elsewhere = IPAddress.Parse("127.0.0.2");

    private static void Main(string[] arguments)
    {
        TrustTests.Run(arguments[0]);
        LatencyTests.Run();
        TurnTests.Run();
        BehaviourTests.Run(Path.Combine(arguments[0], "../../../behaviour"));
        DeltaTests.Run(Path.Combine(arguments[0], "../../../behaviour/deltas.txt"));
        DatagramTests.Run();
        LinkTests.Run();
        foreach (Action<Rig> test in new Action<Rig>[]
        {
            SilenceIsADrop, BytesAreLife, AStuckUploadBlocksNoRead, ASuspensionKeepsTheLink, AStallCostsNoTimeToGetIn,
            AnUnpolledClientKeepsItsLink, EveryAddressIsTried, AMuteAddressLosesTheRace, TheNameIsLookedUpAgain,
            SendKnowsTheLimit, ResumeHasTheLastWord, AnAbandonedAttemptIsReset, ReplacedGoesByItsFlag, BadMessagesCostNothing,
            AnotherServerIsTried, AMatchIsFollowed,
            EachRequestGetsItsOwnAnswerOrFails, ANewcomerIsAnnounced,
            TellsWhatWasMadeOffline, ConnectGivesTheAge, ARefusalMayBeForAPause, ASpectatorCannotSend,
            AParkedMatchCostsNoPatience, KnowsItsSeatAndHandlesByType, AReplayIsSteeredAndOutlastsItsEnd,
        })
        {
            using (var rig = new Rig())
            {
                Console.WriteLine(test.Method.Name);
                test(rig);
            }
        }
        LinkTests.LeaveOneRunning();
    }

    private static byte[] Level(int bytes) => TableWriter.Message(20, new string('x', bytes));

    private static void AParkedMatchCostsNoPatience(Rig rig)
    {
        rig.Connect(options => options.GiveUpAfter = TimeSpan.FromSeconds(5)).TakeConnect();
        for (int second = 0; second < 10; second++)
        {
            rig.Send(TableWriter.Message(Opcode.KeepAlive, 0L));
            rig.RunBesideReader(1000);
        }
        rig.Peer.Close();
        rig.Start();
    }

    private static void EachRequestGetsItsOwnAnswerOrFails(Rig rig)
    {
        Func<int, Task<string>> ask = seconds =>
            rig.Client.Request(Level(1), Tuple.Create<short, Func<byte[], string>>(20, bytes => Table.Root(bytes).String(1)), TimeSpan.FromSeconds(seconds));
        rig.Connect();
        Require(ask(1).Exception.InnerException is InvalidOperationException, "none is sent before the match starts");
        rig.Start();
        Task<string>[] tasks = { ask(1), ask(9), ask(9), ask(9), ask(9) };
        long[] ids = Array.ConvertAll(tasks, task => rig.Read(Opcode.Request).Long(1));
        rig.Send(TableWriter.Message(Opcode.Reply, ids[3], 0L, null, TableWriter.Message(21)));
        rig.Send(TableWriter.Message(Opcode.Reply, ids[2], (long)RefusalReason.OutOfTurn, "Wait"));
        rig.Send(TableWriter.Message(Opcode.Reply, ids[1], 0L, null, Level(3)));
        rig.Send(Level(1));
        rig.Expect("Message 20");
        var refusal = tasks[2].Exception.InnerException as RefusedException;
        Require(tasks[1].Result == "xxx" && refusal?.Reason == RefusalReason.OutOfTurn && refusal.Message == "Wait", "answers go by id");
        Require(tasks[3].Exception.InnerException is InvalidOperationException, "an answer of another type fails");
        Require(!tasks[0].IsCompleted, "the limit has not passed");
        rig.Stall(1000);
        rig.Client.Poll();
        Require(tasks[0].Exception.InnerException is TimeoutException && !tasks[4].IsCompleted, "each has its own limit");
        rig.Client.Dispose();
        Require(tasks[4].Exception.InnerException is InvalidOperationException, "none outlives its client");
    }

    private static void ARefusalMayBeForAPause(Rig rig)
    {
        Task task = rig.Connect().Start().Client.Request(Level(1), TimeSpan.FromSeconds(1));
        rig.Send(TableWriter.Message(Opcode.Reply, rig.Read(Opcode.Request).Long(1), 4L));
        rig.Ping();
        rig.Client.Poll();
        var refusal = (RefusedException)task.Exception.InnerException;
        Require(refusal.Reason == RefusalReason.Paused && refusal.Message == "Paused", "the reason has its name");
    }

    private static void ANewcomerIsAnnounced(Rig rig)
    {
        rig.Connect().Start().Client.PlayerJoined += (user, team) => rig.Seen.Add("Joined " + user + " " + team);
        rig.Send(TableWriter.Message(Opcode.PlayerJoined, 7L, 2L));
        rig.Expect("Joined 7 2");
    }

    private static void KnowsItsSeatAndHandlesByType(Rig rig)
    {
        Require(rig.Connect(options => options.VersionNumber = 7).TakeConnect().Short(5) == 7, "Connect has the version");
        int sum = 0;
        rig.Client.On(Tuple.Create<short, Func<byte[], short>>(21, bytes => Table.Root(bytes).Short(1)), n => sum += n);
        rig.Client.BotChanged += (user, playing) => rig.Seen.Add("Bot " + user + " " + playing);
        rig.Welcome();
        rig.Send(TableWriter.Message(Opcode.MatchSuccess, "m", 100L, null, null, null, null, null, null, null, null, null, null, 3L, 2L));
        rig.Send(TableWriter.Message(20, 4L));
        rig.Send(TableWriter.Message(21, 5L));
        rig.Send(TableWriter.Message(Opcode.BotChanged, 7L, 1L));
        rig.Expect("Bot 7 True");
        Require(sum == 5, "a handler gets its own type alone");
        Require(rig.Client.Seat == 3 && rig.Client.Team == 2, "it knows its seat and team");
    }

    private static void AReplayIsSteeredAndOutlastsItsEnd(Rig rig)
    {
        Require(rig.Connect(options => options.WatchReplay = true).TakeConnect().Bool(16), "Connect asks for the replay");
        rig.Client.ReplayChanged += status => rig.Seen.Add("At " + status.Tick + " of " + status.LastTick + " by " + status.Speed);
        rig.Welcome();
        rig.Send(TableWriter.Message(Opcode.MatchOver));
        rig.Send(TableWriter.Message(Opcode.ReplayStatus, 4L, 9L, (long)BitConverter.ToInt32(BitConverter.GetBytes(2f), 0)));
        rig.Expect("At 4 of 9 by 2");
        rig.Client.SeekReplay(3);
        Table control = rig.Read(Opcode.ReplayControl);
        Require(control.Short(1) == (short)ReplayAction.Seek && control.Long(2) == 3, "it can seek after the end");
        rig.Client.Reconnect();
        Require(rig.TakeConnect().Bytes(18).Length > 0, "the next server gets the last status");
    }

    private static void TellsWhatWasMadeOffline(Rig rig)
    {
        rig.Connect().Start().Client.Send(Level(1));
        rig.Client.Send(Level(1));
        rig.Read(20);
        rig.Read(20);
        rig.Send(TableWriter.Message(Opcode.KeepAlive, 1L, 1L));
        rig.Ping();
        rig.Client.Reconnect();
        rig.TakeConnect();
        rig.Client.Send(Level(1));
        rig.Client.Pause();
        rig.Client.Reconnect();
        Require(rig.TakeConnect().Long(10) == 2, "sent is what has been on a connection");
        rig.Send(TableWriter.Message(Opcode.Welcome, 1L, 1L, 1L));
        Require(rig.Read(Opcode.KeepAlive).Long(9) == 4, "queued is what is acknowledged, on its way and waiting");
    }

    private static void ConnectGivesTheAge(Rig rig)
    {
        Func<long, int> ageAfter = jumpMs =>
        {
            rig.Stall(200);
            rig.MoveWallClock(jumpMs);
            rig.Client.Reconnect();
            return rig.TakeConnect().Int(14);
        };
        rig.Stall(5000);
        Require(rig.Connect().TakeConnect().Int(14) == 0 && ageAfter(0) == 200, "the age runs from when the client was made");
        Require(ageAfter(600000) == 600000, "a sleep that only the wall clock saw counts");
        Require(ageAfter(-3600000) == 600, "a wall clock that is set back does not");
        Require(ageAfter(1L << 32) == int.MaxValue, "the age does not wrap around");
    }

    private static void SilenceIsADrop(Rig rig)
    {
        rig.Connect().Start().Run(3400);
        rig.Expect("Lost");
    }

    private static void BytesAreLife(Rig rig)
    {
        rig.Connect().Start();
        byte[] level = Level(100);
        rig.Peer.Send(BitConverter.GetBytes(level.Length));
        for (int at = 0; at < level.Length; at += 20)
        {
            rig.Peer.Send(level, at, Math.Min(20, level.Length - at), SocketFlags.None);
            rig.RunBesideReader(1000);
        }
        rig.Expect("Message 20");
        rig.Ping();
    }

    private static void AStuckUploadBlocksNoRead(Rig rig)
    {
        Require(rig.Connect().Start().Client.Send(Level(16 << 20)), "the upload is taken");
        for (int i = 0; i < 5; i++)
        {
            rig.Run(2000);
            rig.Send(Level(1));
            rig.Expect("Message 20");
        }
        rig.Ping();
    }

    private static void ASuspensionKeepsTheLink(Rig rig)
    {
        rig.Connect().Start().Run(100);
        rig.Stall(600000);
        rig.Run(500);
        rig.Ping();
    }

    private static void AStallCostsNoTimeToGetIn(Rig rig)
    {
        rig.Connect().TakeConnect();
        rig.Stall(600000);
        rig.Run(500);
        Require(!rig.Peer.Poll(0, SelectMode.SelectRead), "the attempt goes on");
        rig.Peer.Close();
        rig.Start();
    }

    private static void AnUnpolledClientKeepsItsLink(Rig rig)
    {
        rig.Connect().Start();
        for (int i = 0; i < 10500; i++)
        {
            rig.Send(Level(1));
        }
        rig.Run(100000);
        rig.Send(TableWriter.Message(21));
        rig.Expect("Message 21");
        Require(rig.Ping() == 10502, "every message is counted");
    }

    private static void EveryAddressIsTried(Rig rig)
    {
        // With its backlog full, a listener answers nothing, like an address that is gone.
        var dead = new TcpListener(Elsewhere, rig.Port);
        dead.Start(1);
        var fillers = new[] { new TcpClient(), new TcpClient(), new TcpClient() };
        Array.ForEach(fillers, filler => filler.ConnectAsync(Elsewhere, rig.Port).Wait(100));
        rig.LookUp = () => new[] { Elsewhere, IPAddress.Loopback };
        rig.Connect().Start();
        Array.ForEach(fillers, filler => filler.Close());
        dead.Stop();
    }

    private static void AMuteAddressLosesTheRace(Rig rig)
    {
        var mute = new TcpListener(Elsewhere, rig.Port);
        mute.Start();
        rig.LookUp = () => new[] { Elsewhere, IPAddress.Loopback };
        rig.Connect(options => options.WithoutTls = false).Accept();
        mute.Stop();
    }

    private static void TheNameIsLookedUpAgain(Rig rig)
    {
        var old = new TcpListener(Elsewhere, rig.Port);
        old.Start();
        rig.LookUp = () => new[] { Elsewhere };
        rig.Connect();
        Until(old.Pending, "the first answer is used");
        rig.LookUp = () => new[] { IPAddress.Loopback };
        old.Stop();
        rig.Start();
        rig.LookUp = () => { throw new SocketException((int)SocketError.TryAgain); };
        rig.Client.Reconnect();
        rig.Start();
    }

    private static void AnotherServerIsTried(Rig rig)
    {
        rig.Connect(options =>
        {
            options.Port = ClosedPort();
            options.OtherServers = new[] { "other.test:" + rig.Port };
        }).Start();
    }

    private static void AMatchIsFollowed(Rig rig)
    {
        var next = new TcpListener(IPAddress.Loopback, 0);
        next.Start();
        rig.Connect().Start().Send(Moved("no address"));
        rig.Start().Send(Moved(next.LocalEndpoint.ToString()));
        Until(next.Pending, "the client goes where it is sent");
        Require(!rig.Listener.Pending(), "and goes there first");
        next.Stop();
        rig.Start();
    }

    private static byte[] Moved(string address) => TableWriter.Message(Opcode.Rejected, (long)RejectReason.Moved, "", 1L, address);

    private static int ClosedPort()
    {
        var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        int port = ((IPEndPoint)probe.LocalEndpoint).Port;
        probe.Stop();
        return port;
    }

    private static void SendKnowsTheLimit(Rig rig)
    {
        rig.Connect().Start(Level(100).Length);
        Require(rig.Client.Send(Level(100)) && !rig.Client.Send(Level(104)), "only what fits is sent");
    }

    private static void ASpectatorCannotSend(Rig rig)
    {
        SyncClient client = rig.Connect().Client;
        rig.TakeConnect();
        rig.Welcome();
        rig.Send(TableWriter.Message(Opcode.MatchSuccess, "m", 100L, null, null, null, null, null, null, 1L));
        rig.Expect("Started");
        TextWriter standardError = Console.Error;
        var said = new StringWriter();
        Console.SetError(said);
        bool sent = client.Send(Level(1)) | client.Send(Level(1));
        Console.SetError(standardError);
        Require(!sent && Regex.Matches(said.ToString(), "spectator cannot send").Count == 1, "Send refuses, and says why once");
        var failure = client.Request(Level(1), TimeSpan.FromSeconds(1)).Exception?.InnerException as InvalidOperationException;
        Require(failure != null && failure.Message.Contains("is a spectator") && client.SentCount == 0, "a request fails at once");
        client.Pause();
        client.Resume();
        client.Forfeit();
        rig.Ping();
    }

    private static void ResumeHasTheLastWord(Rig rig)
    {
        rig.Connect().Start().Client.Pause();
        rig.Client.Reconnect();
        rig.TakeConnect();
        rig.Welcome();
        rig.Client.Resume();
        rig.Client.Forfeit();
        rig.Read(Opcode.AppResumed);
        Require(rig.NextCounted() == Opcode.ForfeitMatch, "no pause follows the resume");
    }

    private static void AnAbandonedAttemptIsReset(Rig rig)
    {
        rig.Connect().TakeConnect();
        Socket abandoned = rig.Peer;
        rig.Client.Reconnect();
        rig.Start();
        Require(abandoned.Poll(0, SelectMode.SelectError) || (int)abandoned.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) != 0,
            "the kernel keeps nothing of it to send later");
    }

    private static void ReplacedGoesByItsFlag(Rig rig)
    {
        rig.Connect().Start().Send(TableWriter.Message(Opcode.Rejected, (long)RejectReason.Replaced, "", 1L));
        rig.Start().Send(TableWriter.Message(Opcode.Rejected, (long)RejectReason.Replaced, "", 0L));
        rig.Expect("Failed Replaced");
    }

    private static void BadMessagesCostNothing(Rig rig)
    {
        int failures = 0;
        rig.Connect().Start();
        rig.Client.MessageReceived += (opcode, bytes) => { throw new InvalidDataException(); };
        rig.Client.HandlerFailed += error => failures++;
        rig.Send(new byte[] { 255, 255, 255, 127 });
        rig.Send(new byte[1]);
        rig.Send(Level(1));
        rig.Expect("Message 20");
        Require(failures == 1 && rig.Ping() == 4, "the throw is reported, and every message is counted");
    }
}
