using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using UnityEditor;
using UnityEngine;

namespace Fairtick.Editor
{
    /// <summary>Prints and copies what <c>SyncOptions.PinnedKeys</c> takes for a server's certificate.</summary>
    internal static class PublicKeyMenu
    {
        private const int LargestFile = 1 << 20;

        [MenuItem("Tools/Fairtick/Print a Certificate's Public Key String")]
        internal static void Print()
        {
            string path = EditorUtility.OpenFilePanel("The server's certificate", "", "crt,pem,cer,der");
            if (string.IsNullOrEmpty(path))
            {
                return;
            }
            try
            {
                string pins = string.Join("\n", PinsOf(Read(path)));
                EditorGUIUtility.systemCopyBuffer = pins;
                Debug.Log("The public key string of " + path + " is on the clipboard:\n" + pins);
            }
            catch (Exception error) when (error is IOException || error is UnauthorizedAccessException
                || error is CryptographicException || error is FormatException)
            {
                Debug.LogError("Cannot read " + path + " as a certificate in PEM or DER: " + error.Message);
            }
        }

        private static List<X509Certificate> Read(string path)
        {
            long length = new FileInfo(path).Length;
            if (length == 0 || length > LargestFile)
            {
                throw new IOException("it has " + length + " bytes");
            }
            string text = File.ReadAllText(path);
            List<X509Certificate> found = Regex.Matches(text, "-----BEGIN CERTIFICATE-----([^-]*)-----END")
                .Cast<Match>()
                .Select(block => new X509Certificate(Convert.FromBase64String(block.Groups[1].Value)))
                .ToList();
            if (found.Count == 0 && text.Contains("-----BEGIN"))
            {
                throw new IOException("it has no whole CERTIFICATE block. Is it the key's file?");
            }
            return found.Count > 0 ? found : new List<X509Certificate> { new X509Certificate(File.ReadAllBytes(path)) };
        }

        /// <summary>A chain may come in any order. The server's own certificate has issued none of the others.</summary>
        private static IEnumerable<string> PinsOf(List<X509Certificate> all) => all
            .Where(one => !all.Any(other => other.Issuer == one.Subject && other.Subject != one.Subject))
            .Select(one => one.GetPublicKeyString())
            .Distinct();
    }
}
