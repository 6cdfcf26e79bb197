using System;
using System.Collections.Generic;
using Fairtick;
using static Check;

/// <summary>The counts of input, prediction, interpolation and the estimates of ticks.</summary>
internal static class LatencyTests
{
    public static void Run()
    {
        foreach (Action<Rig> test in new Action<Rig>[] { TrackingIsOnRequest, PollCorrectsInOrder, PendingInputIsBounded, EstimatesAreExact })
        {
            using (var rig = new Rig())
            {
                Console.WriteLine(test.Method.Name);
                test(rig);
            }
        }
        JitterDoesNotShow();
        ThePictureNeverGoesBack();
        SamplesAreBounded();
    }

    private static byte[] Chat(long id) => TableWriter.Message(Opcode.Chat, id);

    private static Interpolation<double> Line() => new Interpolation<double>(
        TimeSpan.FromMilliseconds(30), TimeSpan.FromMilliseconds(60), (earlier, later, share) => earlier + (later - earlier) * share);

    private static double Sample(Interpolation<double> line, double nowMs) => line.TrySample(nowMs, out double shown) ? shown : double.NaN;

    private static void TrackingIsOnRequest(Rig rig)
    {
        Require(!rig.Connect().TakeConnect().Bool(11), "Connect asks for no counts");
        try
        {
            new Prediction<int, int>(0, Math.Max).Send(rig.Client, Chat(0), 1);
        }
        catch (InvalidOperationException error) when (error.Message.Contains("TrackInputs"))
        {
            return;
        }
        Require(false, "a prediction names the option that it needs");
    }

    private static void PollCorrectsInOrder(Rig rig)
    {
        SyncClient client = rig.Connect(options => options.TrackInputs = true).Client;
        var typed = new Prediction<string, string>("", string.Concat);
        var states = new List<string>();
        client.MessageReceived += (opcode, bytes) =>
        {
            typed.Correct(client, Table.Root(bytes).Short(1).ToString());
            states.Add(typed.State);
        };
        Require(!typed.Send(client, Chat(0), "too early"), "nothing is sent before the start");
        rig.Start();
        typed.Send(client, Chat(0), "a");
        client.Pause();
        typed.Send(client, Chat(0), "b");
        typed.Send(client, Chat(0), "c");
        Require(typed.State == "abc" && client.SentCount == 4, "own input shows at once, and a pause is counted");
        for (long count = 2; count <= 4; count++)
        {
            rig.Send(TableWriter.Message(Opcode.Applied, count));
            rig.Send(Chat(count));
        }
        Require(rig.Ping() == 7 && client.AppliedCount == 0, "Applied is counted when read, and takes effect only in Poll");
        client.Poll();
        Require(string.Join(" ", states) == "2bc 3c 4", "each state gets the input that it lacks");
    }

    private static void PendingInputIsBounded(Rig rig)
    {
        SyncClient client = rig.Connect(options => options.TrackInputs = true).Start().Client;
        var count = new Prediction<int, int>(0, (sum, input) => sum + input);
        for (long sent = 1; sent <= 2000; sent++)
        {
            Require(count.Send(client, Chat(0), 1), "there is room");
            rig.Read(Opcode.Chat);
            rig.Send(TableWriter.Message(Opcode.KeepAlive, 1L, sent));
        }
        rig.Ping();
        Require(!count.Send(client, Chat(0), 1) && count.State == 2000 && client.Send(Chat(0)), "only the prediction is full");
    }

    private static void EstimatesAreExact(Rig rig)
    {
        var ticks = new List<double>();
        rig.Connect().Client.MatchStarted += start => ticks.Add(start.Tick.TotalMilliseconds);
        rig.Start().Send(TableWriter.Message(Opcode.MatchSuccess, "m", 13L, null, null, null, null, null, null, null, null, 12500000L));
        rig.Expect("Started");
        Require(ticks[0] == 100 && ticks[1] == 12.5, "the tick is exact where the server says");
        rig.Stall(51);
        rig.Send(TableWriter.Message(Opcode.KeepAlive, 1L, 0L, 0L, 1000L, 0L, 10L, 0L, 95000L));
        rig.Ping();
        Require(rig.Client.EstimateServerTick() == 12 && rig.Client.EstimateInputTick() == 22, "input lands after its delay");
    }

    private static void JitterDoesNotShow()
    {
        Interpolation<double> others = Line();
        Require(double.IsNaN(Sample(others, 0)) && double.IsNaN(others.ShownTick), "nothing is drawn before the first state");
        double last = 0;
        for (int now = 0, next = 0; now < 6000; now += 10)
        {
            for (; next * 30 + next * 7 % 3 * 10 <= now; next++)
            {
                others.Add(next, next * 30, now);
            }
            double shown = Sample(others, now);
            Require(now < 100 || (Math.Abs(shown - last - 10) < 1.5 && Math.Abs(now - shown - 70) <= 10), "the pace is even at " + now);
            Require(Math.Abs(others.ShownTick * 30 - shown) < 1e-6, "the shown tick is that of the picture");
            last = shown;
        }
    }

    private static void ThePictureNeverGoesBack()
    {
        Interpolation<double> others = Line();
        others.Add(10, 10, 0);
        others.Add(11, 11, 30);
        others.Add(11, 99, 30);
        Require(Sample(others, 1000) == 11, "the picture waits at the newest state");
        others.Add(12, 12, 1000);
        Require(Sample(others, 1000) == 11 && Sample(others, 1045) == 11.5, "it goes on from there after a stall");
    }

    private static void SamplesAreBounded()
    {
        Interpolation<double> others = Line();
        for (int tick = 0; tick < 1000; tick++)
        {
            others.Add(tick, tick, tick * 30);
        }
        Require(Sample(others, 0) == 1000 - 256, "only the newest states are kept");
    }
}
