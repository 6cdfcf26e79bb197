using System;
using System.Linq;
using Fairtick;
using static Check;

/// <summary>What a move for a turn says of the messages that the game had been given.</summary>
internal static class TurnTests
{
    private static readonly byte[] Move = TableWriter.Message(21);
    private static readonly byte[] Other = TableWriter.Message(20);

    public static void Run()
    {
        foreach (Action<Rig> test in new Action<Rig>[]
        {
            OnlyMovesAreStamped, SeenAdvancesInPoll, SeenPassesWhatRaisesNoEvent, AStampOutlastsItsConnection, TheLimitIsForTheWrappedMove,
        })
        {
            using (var rig = new Rig())
            {
                Console.WriteLine(test.Method.Name);
                test(rig);
            }
        }
    }

    /// <summary>Starts a match whose turn opcodes are 19 and 21, and does not poll.</summary>
    private static SyncClient Start(Rig rig, long maxMessageBytes = 0)
    {
        rig.Connect(options => options.TrackInputs = true).TakeConnect();
        rig.Welcome(maxMessageBytes);
        byte[] start = TableWriter.Message(
            Opcode.MatchSuccess, "m", 100L, null, null, null, null, null, null, null, null, null, new byte[] { 19, 0, 21, 0 });
        // The writer knows only vectors of bytes, so the length of this one must be halved.
        start[start.Length - 12] = 2;
        rig.Send(start);
        rig.Ping();
        return rig.Client;
    }

    private static string Stamps(Rig rig, int count) =>
        string.Join(" ", Enumerable.Range(0, count).Select(index => rig.Read(Opcode.Request).Long(3)));

    private static void OnlyMovesAreStamped(Rig rig)
    {
        SyncClient client = Start(rig);
        client.MatchStarted += start => rig.Seen.Add("Turns " + string.Join(" ", start.TurnOpcodes));
        rig.Expect("Turns 19 21");
        client.Send(Other);
        client.Send(Move);
        new Prediction<int, int>(0, Math.Max).Send(client, Move, 1);
        client.Request(Move, TimeSpan.FromSeconds(1));
        client.Request(Other, TimeSpan.FromSeconds(1));
        Require(rig.NextCounted() == 20, "another message goes as it is");
        foreach (bool wantsReply in new[] { false, false, true })
        {
            Table move = rig.Read(Opcode.Request);
            Require((move.Long(1) != 0) == wantsReply, "only a request has an id");
            Require(move.Bytes(2).SequenceEqual(Move) && move.Long(3) == 1, "a move is wrapped and stamped");
        }
        Require(rig.Read(Opcode.Request).Int(3, -1) == -1, "another request has no stamp");
        Require(client.SentCount == 5, "each is one counted message");
    }

    private static void SeenAdvancesInPoll(Rig rig)
    {
        SyncClient client = Start(rig);
        client.MatchStarted += start => client.Send(Move);
        client.MessageReceived += (opcode, bytes) => client.Send(Move);
        rig.Send(Other);
        rig.Send(TableWriter.Message(Opcode.Skipped, 5L));
        rig.Send(Other);
        Require(rig.Ping() == 8, "the reader is ahead");
        client.Send(Move);
        client.Poll();
        Require(Stamps(rig, 4) == "0 1 2 8", "a move has seen the message that is being handled, and none after it");
    }

    private static void SeenPassesWhatRaisesNoEvent(Rig rig)
    {
        SyncClient client = Start(rig);
        foreach (byte[] message in new[]
        {
            TableWriter.Message(Opcode.Applied, 0L), TableWriter.Message(Opcode.Reply, 9L), TableWriter.Message(Opcode.Skipped, 5L),
            TableWriter.Message(32700), new byte[1],
        })
        {
            rig.Send(message);
            long received = rig.Ping();
            client.Poll();
            client.Send(Move);
            Require(rig.Read(Opcode.Request).Long(3) == received, "a drained queue leaves seen at " + received);
        }
    }

    private static void AStampOutlastsItsConnection(Rig rig)
    {
        SyncClient client = Start(rig);
        rig.Expect("Started");
        client.Send(Move);
        rig.Read(Opcode.Request);
        rig.Send(Other);
        rig.Expect("Message 20");
        client.Reconnect();
        rig.TakeConnect();
        client.Send(Move);
        rig.Send(TableWriter.Message(Opcode.Welcome, 0L, 0L, 40L));
        Require(Stamps(rig, 2) == "1 2", "moves go again as they were made");
        client.Send(Move);
        rig.Expect("Resynced");
        client.Send(Move);
        Require(Stamps(rig, 2) == "2 40", "Welcome sets the count once it is polled");
    }

    private static void TheLimitIsForTheWrappedMove(Rig rig)
    {
        SyncClient client = Start(rig, TableWriter.Message(Opcode.Request, 0L, Move, 0L).Length);
        Require(client.Send(Move) && !client.Send(TableWriter.Message(21, 0L)), "only a move that fits with its wrapping is sent");
        Require(client.Send(TableWriter.Message(20, 0L)), "another message of that size fits");
    }
}
