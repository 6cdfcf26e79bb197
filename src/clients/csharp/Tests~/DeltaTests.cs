using System;
using System.IO;
using System.Linq;
using Fairtick;
using static Check;

internal static class DeltaTests
{
    private const short State = 20;

    public static void Run(string vectors)
    {
        TheSharedVectors(vectors);
        foreach (Action<Rig> test in new Action<Rig>[] { ADeltaCountsAsItsMessage, ADamagedDeltaEndsThem, BothCanBeSwitchedOff })
        {
            using (var rig = new Rig())
            {
                Console.WriteLine(test.Method.Name);
                test(rig);
            }
        }
    }

    private static void TheSharedVectors(string file)
    {
        string[] lines = File.ReadAllLines(file);
        Require(lines.Length > 20, "there are vectors");
        foreach (string[] vector in lines.Select(line => line.Split(' ')))
        {
            string result;
            try
            {
                result = BitConverter.ToString(Delta.Apply(FromHex(vector[0]), FromHex(vector[1]))).Replace("-", "").ToLowerInvariant();
            }
            catch (DamagedDeltaException)
            {
                result = "damaged";
            }
            Require(result == vector[2], "the delta " + vector[1] + " gives " + vector[2]);
        }
    }

    private static void ADeltaCountsAsItsMessage(Rig rig)
    {
        int exact = 0;
        rig.Connect().Client.MessageReceived += (opcode, bytes) =>
        {
            exact += bytes.SequenceEqual(StateOf(7)) ? 1 : 0;
            Array.Clear(bytes, 0, bytes.Length);
        };
        StartWithABase(rig);
        rig.Send(Unchanged(StateOf(7)));
        rig.Expect("Message 20");
        Require(exact == 2 && rig.Ping() == 2, "both are exact and counted, and the Offer is not");
    }

    private static void ADamagedDeltaEndsThem(Rig rig)
    {
        TextWriter console = Console.Error;
        var said = new StringWriter();
        Console.SetError(said);
        StartWithABase(rig.Connect());
        rig.Send(Unchanged(StateOf(8)));
        Table connect = rig.TakeConnect();
        Console.SetError(console);
        rig.Client.Poll();
        Require(!connect.Bool(12) && connect.Long(9) == 1, "the client resumes before it, without deltas");
        Require(!rig.Seen.Contains("Message 20") && said.ToString().Contains("checksum"), "it gives an error and no state");
    }

    private static void BothCanBeSwitchedOff(Rig rig)
    {
        Table connect = rig.Connect(options => options.Deltas = options.Datagrams = false).TakeConnect();
        Require(!connect.Bool(12) && !connect.Bool(13), "the client asks for neither");
    }

    private static void StartWithABase(Rig rig)
    {
        Table connect = rig.TakeConnect();
        Require(connect.Bool(12) && connect.Bool(13), "the client asks for deltas and datagrams");
        // A string has the layout of a vector, and its end mark is the upper byte of the one short.
        rig.Send(TableWriter.Message(Opcode.Offer, ((char)State).ToString()));
        rig.Welcome();
        rig.Send(StateOf(7));
        rig.Expect("Message 20");
    }

    private static byte[] StateOf(long value) => TableWriter.Message(State, value);

    /// <summary>A delta with no operations, which only its base can make into the message.</summary>
    private static byte[] Unchanged(byte[] message)
    {
        byte[] delta = { (byte)State, 0, 0xFF, 0xFF, 0, 0, 0, 0, (byte)(message.Length / 4) };
        LittleEndian.Put(delta, 4, Delta.Crc32C(message), 4);
        return delta;
    }

    private static byte[] FromHex(string hex) =>
        Enumerable.Range(0, hex.Length / 2).Select(at => Convert.ToByte(hex.Substring(2 * at, 2), 16)).ToArray();
}
