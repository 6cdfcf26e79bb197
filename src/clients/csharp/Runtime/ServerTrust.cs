using System;
using System.Globalization;
using System.Linq;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace Fairtick
{
    /// <summary>
    /// What to call the server in the handshake, and whether to trust its certificate. Mono sends any name that it is
    /// given, and the JDK refuses all but plain host names, so other hosts go by a stand-in and are checked here.
    /// </summary>
    internal sealed class ServerTrust
    {
        private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
        private const string Label = "[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?";

        private readonly string host;
        private readonly string[] pins;

        public ServerTrust(string host, string[] pins)
        {
            string bare = host.Trim('[', ']').TrimEnd('.');
            this.host = (bare.Any(letter => letter > 127) ? new IdnMapping().GetAscii(bare) : bare).ToLowerInvariant();
            this.pins = pins;
            // A wildcard that covers the host also covers this stand-in, and then the platform can check the chain.
            string similar = this.host.Replace('_', 'x');
            NameToSend = Regex.IsMatch(similar, "^" + Label + @"(\." + Label + @")*\z") ? similar : "unnamed.invalid";
        }

        public string NameToSend { get; }

        public bool Accepts(X509Certificate certificate, X509Chain chain, SslPolicyErrors errors)
        {
            if (certificate == null)
            {
                return false;
            }
            if (pins.Length > 0)
            {
                return pins.Contains(certificate.GetPublicKeyString(), StringComparer.OrdinalIgnoreCase);
            }
            if (NameToSend == host)
            {
                return errors == SslPolicyErrors.None;
            }
            var leaf = new X509Certificate2(certificate);
            return AlternativeNames.Cover(leaf.Extensions["2.5.29.17"]?.RawData, host)
                && (errors == SslPolicyErrors.None || (errors == SslPolicyErrors.RemoteCertificateNameMismatch && IsSound(leaf, chain)));
        }

        /// <summary>Mono stops at a wrong name, before it has looked at signatures and dates.</summary>
        private static bool IsSound(X509Certificate2 leaf, X509Chain presented)
        {
            using (var chain = new X509Chain())
            {
                chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
                if (presented != null)
                {
                    chain.ChainPolicy.ExtraStore.AddRange(presented.ChainPolicy.ExtraStore);
                    foreach (X509ChainElement element in presented.ChainElements)
                    {
                        chain.ChainPolicy.ExtraStore.Add(element.Certificate);
                    }
                }
                return chain.Build(leaf) && chain.ChainElements.Cast<X509ChainElement>().All(element => MayServe(element.Certificate));
            }
        }

        private static bool MayServe(X509Certificate2 certificate)
        {
            X509Extension usages = certificate.Extensions["2.5.29.37"];
            return usages == null
                || new X509EnhancedKeyUsageExtension(usages, false).EnhancedKeyUsages.Cast<Oid>().Any(usage => usage.Value == ServerAuthentication);
        }
    }
}
