using System;
using System.IO;
using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Fairtick;
using static Check;

/// <summary>Each certificate names game_1.test, game.test, *.games.test and ::1.</summary>
internal static class TrustTests
{
    private const SslPolicyErrors WrongName = SslPolicyErrors.RemoteCertificateNameMismatch;

    public static void Run(string folder)
    {
        // Mono keeps the user's trusted roots here, and the test's own must not join the real ones.
        string home = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        Environment.SetEnvironmentVariable("XDG_CONFIG_HOME", Directory.CreateDirectory(home).FullName);
        Require(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData) == home, "the roots are the test's own");
        try
        {
            Verify(name => new X509Certificate2(Path.Combine(folder, name + ".pem")));
        }
        finally
        {
            Directory.Delete(home, true);
        }
    }

    private static void Verify(Func<string, X509Certificate2> load)
    {
        Func<string, string, SslPolicyErrors, bool> accepts =
            (host, name, errors) => new ServerTrust(host, new string[0]).Accepts(load(name), null, errors);
        Require(!accepts("::1", "good", WrongName), "an unknown authority is refused");
        using (var roots = new X509Store(StoreName.Root, StoreLocation.CurrentUser))
        {
            roots.Open(OpenFlags.ReadWrite);
            roots.Add(load("authority"));
        }
        foreach (string host in new[] { "::1", "[::1]", "0:0:0:0:0:0:0:1", "GAME_1.test", "game_1.test.", "a_b.games.test" })
        {
            Require(accepts(host, "good", WrongName), host + " is trusted");
            Require(!accepts(host, "good", WrongName | SslPolicyErrors.RemoteCertificateChainErrors), "the platform's refusal stands");
            foreach (string name in new[] { "forged", "expired", "for-clients" })
            {
                Require(!accepts(host, name, WrongName), name + " is refused for " + host);
            }
        }
        foreach (string host in new[] { "::2", "game_2.test", "a_b.c.games.test", "other.test" })
        {
            Require(!accepts(host, "good", WrongName), host + " is not named");
        }
        Require(!accepts("game_2.test", "good", SslPolicyErrors.None), "a certificate for the stand-in is not enough");
        Require(new ServerTrust("game.test.", new string[0]).NameToSend == "game.test", "a trailing dot is not sent");
        Require(AddressBook.LookUp("[::1]")[0].Equals(IPAddress.IPv6Loopback), "an address may have brackets");
    }
}
