using System;
using System.Collections.Generic;
using System.IO;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Threading;
using System.Threading.Tasks;
using Fairtick;
using static Check;

/// <summary>The client's side of RelayTrialTest, which starts the server and the relay and passes their ports and key.</summary>
internal static class Trial
{
    private const short Note = 15;
    private const int Wrap = 30000;
    private const long LargeId = 9007199254740993;

    private static readonly List<SyncClient> Clients = new List<SyncClient>();

    private static void Main(string[] arguments)
    {
        if (arguments[0] == "lobby")
        {
            LobbyTrial.Play(int.Parse(arguments[1]));
            return;
        }
        if (arguments.Length > 3)
        {
            PlayByDatagram(int.Parse(arguments[0]), arguments[2]);
            return;
        }
        CheckFailures(int.Parse(arguments[1]), arguments[2]);
        CheckNames(int.Parse(arguments[1]), arguments[2]);
        CheckSlowRecord(int.Parse(arguments[1]), arguments[2]);
        WithTheThreadPoolStuck(() => CheckLifecycle(int.Parse(arguments[1]), arguments[2]));
        Console.WriteLine(Play(Connect(int.Parse(arguments[0]), "trial", 1, "token", arguments[2])));
    }

    private static void WithTheThreadPoolStuck(Action check)
    {
        int workers, ports;
        ThreadPool.GetMaxThreads(out workers, out ports);
        Require(ThreadPool.SetMaxThreads(Environment.ProcessorCount, ports), "the pool can be made small");
        var done = new ManualResetEvent(false);
        for (int job = 0; job < 1000; job++)
        {
            ThreadPool.QueueUserWorkItem(any => done.WaitOne());
        }
        check();
        done.Set();
        ThreadPool.SetMaxThreads(workers, ports);
    }

    private static void CheckFailures(int port, string pin)
    {
        Require(FailureOf(Connect(port, "refused", 1, "token", "00")) is AuthenticationException, "a wrong pin fails");
        Require(FailureOf(Connect(port, "refused", 1, "token")) is AuthenticationException, "normal validation fails a self-signed key");
        var refusal = FailureOf(Connect(port, "refused", 1, "wrong", pin)) as RejectedException;
        Require(refusal?.Reason == RejectReason.BadTicket, "a refusal has its reason");
    }

    private static void CheckNames(int port, string pin)
    {
        foreach (string host in new[] { "::1", "[::1]", "fe80::1%1", "game_1.test", "game.test.", "-game.test" })
        {
            foreach (string[] pins in new[] { new[] { pin }, new[] { "00" }, new string[0] })
            {
                using (var rig = new Rig())
                {
                    rig.Connect(options =>
                    {
                        options.Host = host;
                        options.Port = port;
                        options.WithoutTls = false;
                        options.PinnedKeys = pins;
                    });
                    rig.Expect(Array.IndexOf(pins, pin) >= 0 ? "Failed BadTicket" : "Failed AuthenticationException");
                }
            }
        }
    }

    /// <summary>The server's first TLS record of data takes far longer than the silence that means a drop.</summary>
    private static void CheckSlowRecord(int port, string pin)
    {
        using (var rig = new Rig())
        using (var server = new TcpClient("127.0.0.1", port))
        {
            rig.Connect(options =>
            {
                options.WithoutTls = false;
                options.PinnedKeys = new[] { pin };
                options.Token = "token";
                options.Deltas = options.Datagrams = false;
            }).Accept();
            new NetworkStream(rig.Peer).CopyToAsync(server.GetStream());
            var reader = new BinaryReader(server.GetStream());
            const byte ApplicationData = 23;
            for (bool slow = false; !slow;)
            {
                byte[] header = reader.ReadBytes(5);
                byte[] record = reader.ReadBytes(header[3] << 8 | header[4]);
                slow = header[0] == ApplicationData;
                rig.Peer.Send(header);
                for (int at = 0, step = slow ? 8 : record.Length; at < record.Length; at += step)
                {
                    rig.RunBesideReader(slow ? 1000 : 0);
                    rig.Peer.Send(record, at, Math.Min(step, record.Length - at), SocketFlags.None);
                }
            }
            rig.Expect("Connected");
        }
    }

    private static void CheckLifecycle(int port, string pin)
    {
        var seen = new List<string>();
        int mainThread = Thread.CurrentThread.ManagedThreadId;
        SyncClient one = Connect(port, "pair", LargeId, "token", pin);
        SyncClient two = Connect(port, "pair", 2, "token", pin);
        two.MatchStarted += start => seen.Add($"started {start.MatchId} {start.OpponentUserId} {start.Roster.Count} {start.SeedHash.Length}");
        two.OpponentPaused += (user, seconds) => seen.Add("paused " + user);
        two.PlayerReconnected += user => seen.Add("back " + user);
        two.OpponentResumed += user => seen.Add("resumed " + user);
        two.MatchEnded += over => seen.Add($"over {over.Outcome} {over.ForfeitingPlayer} {over.Seed.Length}");
        two.MessageReceived += (opcode, bytes) => Require(Thread.CurrentThread.ManagedThreadId == mainThread, "events fire in Poll");
        Action<string> expect = wanted =>
        {
            PollUntil(() => seen.Contains(wanted));
            seen.RemoveRange(0, seen.IndexOf(wanted) + 1);
        };
        expect($"started pair {LargeId} 2 32");
        one.Pause();
        expect("paused " + LargeId);
        one.Reconnect();
        expect("back " + LargeId);
        expect("paused " + LargeId);
        one.Resume();
        expect("resumed " + LargeId);
        PollUntil(() => two.EstimateInputTick() > 0 && two.RoundTripMilliseconds != null);
        one.Forfeit();
        expect($"over Forfeited {LargeId} 32");
    }

    /// <summary>The relay spoils datagrams, blocks them, lets them pass again, changes its port, and resets TCP.</summary>
    private static void PlayByDatagram(int port, string pin)
    {
        SyncClient client = Connect(port, "trial", 1, "token", pin);
        var ways = new List<bool> { false };
        client.ConnectionChanged += change => Require(change == ConnectionEvent.Connected, "there is no reconnect");
        client.MessageReceived += (opcode, bytes) =>
        {
            if (client.UsesDatagrams != ways[ways.Count - 1])
            {
                ways.Add(!ways[ways.Count - 1]);
            }
        };
        string counts = Play(client);
        Require(ways.Count >= 4, "the client used datagrams, fell back, and used them again");
        Console.WriteLine(counts);
    }

    /// <summary>The game's large message: its text follows from its number, as in Ledger.</summary>
    private static void CheckNote(byte[] bytes)
    {
        int number = Table.Root(bytes).Int(1);
        byte[] text = Table.Root(bytes).Bytes(2);
        Require(text.Length == 1500, "a large message is whole");
        for (int at = 0; at < text.Length; at++)
        {
            Require(text[at] == 'a' + ((number + at) / 100 + number / 64 * (at % 7)) % 26, "a large message is exact");
        }
        Array.Clear(bytes, 0, bytes.Length);
    }

    /// <summary>Returns how many numbered messages the client received and sent.</summary>
    private static string Play(SyncClient client)
    {
        int notes = 0;
        int received = 0;
        int sent = 0;
        int replays = 0;
        var taken = new Prediction<int, int>(0, (sum, input) => sum + input);
        var answers = new List<Task<short>>();
        bool over = false;
        client.ConnectionChanged += change => Require(change != ConnectionEvent.Resynced, "every reconnect resumes");
        client.Failed += error => { throw error; };
        client.MatchEnded += result => over = true;
        client.MessageReceived += (opcode, bytes) =>
        {
            if (opcode == Note)
            {
                CheckNote(bytes);
                notes++;
                return;
            }
            if (opcode != Opcode.Chat)
            {
                // The last field of the game's State: how many of the client's messages it has taken.
                int fromServer = Table.Root(bytes).Int(3);
                taken.Correct(client, fromServer);
                Require(taken.State == sent, "no correction moves the prediction");
                replays += fromServer < sent ? 1 : 0;
                return;
            }
            short number = Table.Root(bytes).Short(1);
            if (number == -1)
            {
                client.Send(TableWriter.Message(Opcode.Chat, -1L));
                return;
            }
            Require(number == received++ % Wrap, "messages come once and in order");
            if (received % 20 == 0)
            {
                Task<short> asked = client.Request(
                    TableWriter.Message(Opcode.Chat, -2L), Tuple.Create<short, Func<byte[], short>>(Opcode.Chat, answer => Table.Root(answer).Short(1)),
                    TimeSpan.FromMinutes(1));
                // While datagrams are blocked, the unacknowledged messages reach their bound, and a request fails at once.
                if (!asked.IsFaulted)
                {
                    answers.Add(asked);
                }
            }
            if (received % 4 == 0 && taken.Send(client, TableWriter.Message(Opcode.Chat, (long)(sent % Wrap)), 1))
            {
                sent++;
            }
        };
        PollUntil(() => over);
        Require(replays > 50, "corrections had input to replay");
        Require(answers.Count > 100, "requests were made");
        for (int i = 0; i < answers.Count; i++)
        {
            string refusal = (answers[i].Exception?.InnerException as RefusedException)?.Message;
            Require(i % 3 == 0 ? refusal == "no " + i : answers[i].Result == i, "each request is handled and answered once");
        }
        Require(notes > 100, "large messages came");
        return received + " " + sent;
    }

    private static SyncClient Connect(int port, string matchId, long userId, string token, params string[] pins)
    {
        var client = new SyncClient(new SyncOptions
        {
            Host = "127.0.0.1",
            Port = port,
            MatchId = matchId,
            UserId = userId,
            Token = token,
            PinnedKeys = pins,
            TrackInputs = matchId == "trial",
        });
        client.HandlerFailed += error => { throw error; };
        Clients.Add(client);
        return client;
    }

    private static Exception FailureOf(SyncClient client)
    {
        Exception failure = null;
        client.Failed += error => failure = error;
        PollUntil(() => failure != null);
        return failure;
    }

    private static void PollUntil(Func<bool> condition)
    {
        while (!condition())
        {
            Clients.ForEach(client => client.Poll());
            Thread.Sleep(1);
        }
    }
}
