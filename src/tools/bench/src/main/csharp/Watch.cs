// Watches a match on the port that `bench --features` passes, which times this process.
using System.Threading;
using Fairtick;

internal static class Watch
{
    private static void Main(string[] arguments)
    {
        var options = new SyncOptions { Host = "127.0.0.1", Port = int.Parse(arguments[0]), MatchId = "watch", UserId = 1, WithoutTls = true };
        using (var client = new SyncClient(options))
        {
            for (int frame = 0; frame < 600; frame++)
            {
                client.Poll();
                Thread.Sleep(16);
            }
        }
    }
}
