using System;
using System.IO;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Fairtick.Editor;
using UnityEditor;
using UnityEngine;
using static Check;

/// <summary>The editor's menu item. The arguments are the folder of test certificates and one to write in.</summary>
internal static class MenuTests
{
    private static void Main(string[] arguments)
    {
        string own = File.ReadAllText(Path.Combine(arguments[0], "good.pem"));
        string issuer = File.ReadAllText(Path.Combine(arguments[0], "authority.pem"));
        string other = own.Replace("CERTIFICATE", "PRIVATE KEY");
        var certificate = new X509Certificate(Path.Combine(arguments[0], "good.pem"));
        EditorUtility.Chosen = Path.Combine(arguments[1], "chosen");

        foreach (byte[] file in new[]
        {
            Encoding.UTF8.GetBytes(own), Encoding.UTF8.GetBytes(other + issuer + own), certificate.GetRawCertData(),
            Encoding.Unicode.GetBytes("\uFEFF" + own.Replace("\n", "\r\n")),
        })
        {
            Require(Choose(file) == certificate.GetPublicKeyString(), "the server's key is copied, not " + Debug.Last);
            Require(Debug.Last.EndsWith("\n" + certificate.GetPublicKeyString()), "it is printed");
        }
        foreach (string file in new[] { "", "text", other, own.Substring(0, 200), own.Remove(100, 65) })
        {
            Require(Choose(Encoding.UTF8.GetBytes(file)) == null && Debug.Last.StartsWith("Error: "), "a bad file is an error");
        }
        Console.WriteLine("The menu prints the key.");
    }

    private static string Choose(byte[] file)
    {
        File.WriteAllBytes(EditorUtility.Chosen, file);
        EditorGUIUtility.systemCopyBuffer = null;
        PublicKeyMenu.Print();
        return EditorGUIUtility.systemCopyBuffer;
    }
}
