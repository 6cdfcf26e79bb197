using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Net;
using System.Net.Sockets;
using System.Threading;
using System.Threading.Tasks;
using Fairtick;
using static Check;

/// <summary>Runs the scripts and vectors that all clients share. Their files say how.</summary>
internal sealed class BehaviourTests : IDisposable
{
    private static readonly Dictionary<string, string[]> Tables = new Dictionary<string, string[]>();
    private static readonly Prediction<int, int> Sum = new Prediction<int, int>(0, (sum, input) => sum + input);

    private readonly TcpListener[] servers = { new TcpListener(IPAddress.Loopback, 0), new TcpListener(IPAddress.Loopback, 0) };
    private readonly Queue<string> events = new Queue<string>();
    private readonly List<IDisposable> opened = new List<IDisposable>();
    private readonly LobbyClient lobby;
    private readonly SyncClient client;
    private NetworkStream peer;
    private string requestId = "";
    private long nowMs;

    private BehaviourTests(bool isLobby)
    {
        Array.ForEach(servers, server => server.Start());
        var options = new SyncOptions
        {
            Host = "127.0.0.1",
            Port = ((IPEndPoint)servers[0].LocalEndpoint).Port,
            OtherServers = new[] { servers[1].LocalEndpoint.ToString() },
            MatchId = "m",
            UserId = 7,
            Token = "t",
            WithoutTls = true,
            TrackInputs = true,
            GiveUpAfter = TimeSpan.FromSeconds(20),
        };
        Action<ConnectionEvent> hear = change => events.Enqueue(change.ToString().ToLowerInvariant());
        if (isLobby)
        {
            opened.Add(lobby = new LobbyClient(options));
            lobby.ConnectionChanged += hear;
            lobby.StatusChanged += status => events.Enqueue("status " + (int)status.State);
            lobby.NoticeReceived += notice => events.Enqueue("notice " + (int)notice.Reason);
            lobby.MatchFound += match => events.Enqueue("match " + match.MatchId);
            lobby.MatchFound += opened.Add;
            return;
        }
        opened.Add(client = new SyncClient(options, () => Interlocked.Read(ref nowMs), () => 0, AddressBook.LookUp));
        client.ConnectionChanged += hear;
        client.MatchStarted += start => events.Enqueue("started");
        client.MessageReceived += (opcode, bytes) => events.Enqueue("chat " + Table.Root(bytes).Short(1));
        client.Failed += error => events.Enqueue(error is RejectedException ? "rejected " + (int)((RejectedException)error).Reason : "gave up");
    }

    public static void Run(string folder)
    {
        Func<string, List<string[]>> linesOf = name => File.ReadLines(Path.Combine(folder, name + ".txt"))
            .Where(line => line.Length > 0 && line[0] != '#').Select(line => line.Split(' ')).ToList();
        BehaviourTests script = null;
        foreach (string[] words in linesOf("sessions"))
        {
            if (words[0] == "table")
            {
                Tables[words[1]] = words.Skip(2).ToArray();
            }
            else if (words[0] == "script")
            {
                Console.WriteLine(string.Join(" ", words));
                script?.Dispose();
                script = new BehaviourTests(words[1] == "lobby:");
            }
            else
            {
                script.Step(words[0], words.Skip(1).ToArray());
            }
        }
        script.Dispose();
        RunInterpolation(linesOf("interpolation"));
        foreach (IPAddress[] row in linesOf("nat64").Select(words => Array.ConvertAll(words, IPAddress.Parse)))
        {
            Require(Nat64.Reach(row[1], name => new[] { row[0] })[0].Equals(row[2]), "the gateway's address is " + row[2]);
        }
        foreach (byte[][] row in linesOf("datagrams").Select(words => Array.ConvertAll(words, FromHex)))
        {
            var cipher = new PacketCipher(BitConverter.ToInt64(row[1], 0), row[0], 0);
            byte[] body = row[1].Skip(12).ToArray();
            Require(cipher.Seal(PacketCipher.NumberOf(row[1]), body).SequenceEqual(row[2]), "it seals the vector");
            Require(cipher.Open(row[2], row[2].Length).SequenceEqual(body), "it opens the vector");
        }
    }

    public void Dispose()
    {
        opened.ForEach(each => each.Dispose());
        Array.ForEach(servers, server => server.Stop());
    }

    private static byte[] FromHex(string hex) => Enumerable.Range(0, hex.Length / 2).Select(at => Convert.ToByte(hex.Substring(2 * at, 2), 16)).ToArray();

    private static void RunInterpolation(List<string[]> lines)
    {
        Interpolation<int> picture = null;
        foreach (string[] words in lines)
        {
            double[] numbers = words.Skip(1).Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray();
            int tick;
            if (words[0] == "new")
            {
                picture = new Interpolation<int>(TimeSpan.FromMilliseconds(50), TimeSpan.FromMilliseconds(100), (earlier, later, share) => earlier);
            }
            else if (words[0] == "shown")
            {
                Require(picture.TrySample(numbers[0], out tick) && Math.Abs(picture.ShownTick - numbers[1]) < 0.01, string.Join(" ", words));
            }
            else
            {
                for (tick = (int)numbers[0]; tick <= numbers[1]; tick++)
                {
                    picture.Add(tick, tick, numbers[2] + (words[0] == "burst" ? 0 : 50 * (tick - numbers[0])));
                }
            }
        }
    }

    private void Step(string verb, string[] words)
    {
        switch (verb)
        {
            case "dial":
                TcpListener server = servers[int.Parse(words[0]) - 1];
                Until(server.Pending, "it dials server " + words[0]);
                opened.Add(peer = new NetworkStream(server.AcceptSocket(), true) { ReadTimeout = 20000 });
                new BinaryReader(peer).ReadBytes(4);
                break;
            case "server":
                Send(Tables[words[0]], words.Skip(1).Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]));
                break;
            case "client":
                Expect(Tables[words[0]], words.Skip(1).ToArray());
                break;
            case "drop":
                peer.Dispose();
                break;
            case "refuse":
                Refuse(int.Parse(words[0]), int.Parse(words[1]));
                break;
            case "pass":
                Pass(int.Parse(words[0]));
                break;
            case "stall":
                client.Session.Watch();
                Interlocked.Add(ref nowMs, int.Parse(words[0]));
                break;
            case "app":
                Act(words[0], words.Last())?.ContinueWith(
                    done => events.Enqueue(!done.IsFaulted ? "answered" : done.Exception.InnerException is TimeoutException ? "timeout" : "refused"),
                    TaskContinuationOptions.ExecuteSynchronously);
                break;
            case "event":
                Until(() => { client?.Poll(); lobby?.Poll(); return events.Count > 0; }, "it hears " + words[0]);
                Require(events.Peek() == string.Join(" ", words), "it hears " + words[0] + ", not " + events.Dequeue());
                break;
            default:
                Require(verb == "predicted" && Sum.State == int.Parse(words[0]), verb + " " + words[0]);
                break;
        }
    }

    private void Pass(int ms)
    {
        for (int passed = 0; passed < ms; passed += 100)
        {
            client.Session.Watch();
            Interlocked.Add(ref nowMs, Math.Min(100, ms - passed));
        }
    }

    private void Refuse(int least, int most)
    {
        long sinceMs = Interlocked.Read(ref nowMs);
        int dials = 0;
        client.Session.Pause = Pass;
        Until(() =>
        {
            foreach (TcpListener server in servers.Where(each => each.Pending()))
            {
                server.AcceptSocket().Close();
                dials++;
            }
            client.Poll();
            return events.Count > 0;
        }, "it gives up");
        long tookMs = Interlocked.Read(ref nowMs) - sinceMs;
        Require(events.Dequeue() == "gave up" && tookMs >= 20000 && tookMs <= 24000, "it gives up in time, not after " + tookMs);
        Require(dials >= least && dials <= most, "it backs off, and dials not " + dials + " times");
    }

    private Task Act(string verb, string argument)
    {
        int number;
        byte[] chat = TableWriter.Message(Opcode.Chat, int.TryParse(argument, out number) ? number : 0L);
        switch (verb)
        {
            case "request": return client.Request(chat, TimeSpan.FromSeconds(1));
            case "queue": return lobby.Queue(argument);
            case "cancel": return lobby.Cancel();
            case "send": client.Send(chat); return null;
            case "predict": Sum.Send(client, chat, number); return null;
            case "correct": Sum.Correct(client, number); return null;
            case "pause": client.Pause(); return null;
            case "forfeit": client.Forfeit(); return null;
            default: throw new ArgumentException(verb);
        }
    }

    private void Send(string[] table, Dictionary<string, string> values)
    {
        byte[] message = TableWriter.Message(short.Parse(table[0]), table.Skip(1).Select(field => field.Split(':')).Select(field =>
        {
            string value;
            values.TryGetValue(field[0], out value);
            value = value?.Replace("@2", servers[1].LocalEndpoint.ToString()).Replace("@id", requestId);
            return value == null || field[1] == "s" ? (object)value : long.Parse(value);
        }).ToArray());
        peer.Write(BitConverter.GetBytes(message.Length).Concat(message).ToArray(), 0, sizeof(int) + message.Length);
    }

    private void Expect(string[] table, string[] pairs)
    {
        var reader = new BinaryReader(peer);
        Table message;
        do
        {
            message = Table.Root(reader.ReadBytes(reader.ReadInt32()));
        }
        while (message.Short(0) == Opcode.KeepAlive);
        Require(message.Short(0) == short.Parse(table[0]), "the opcode is " + table[0]);
        requestId = message.Short(0) == Opcode.Request ? message.Long(1).ToString() : requestId;
        foreach (string pair in pairs)
        {
            string name = pair.Split('=')[0];
            int at = Array.FindIndex(table, field => field.StartsWith(name + ":", StringComparison.Ordinal));
            char width = table[at].Last();
            object value = width == 's' ? message.String(at) : width == 'm' ? Table.OpcodeOf(message.Bytes(at)) : (object)message.Long(at);
            Require(pair == name + "=" + value, pair + ", not " + value);
        }
    }
}
