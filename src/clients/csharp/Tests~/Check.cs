using System;
using System.Diagnostics;
using System.Threading;

internal static class Check
{
    public static void Require(bool holds, string what)
    {
        if (!holds)
        {
            throw new InvalidOperationException("Expected that " + what);
        }
    }

    public static void Until(Func<bool> condition, string what)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(1))
        {
            Require(waited.Elapsed.TotalSeconds < 20, what);
        }
    }
}
