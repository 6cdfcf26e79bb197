using System;

namespace Fairtick
{
    /// <summary>Where a client connects, how it knows the server, and who it is.</summary>
    public sealed class SyncOptions
    {
        public string Host { get; set; } = "";
        public int Port { get; set; } = 10140;

        /// <summary>Other servers of the same fleet, each as HOST:PORT. Any of them can say where the match is.</summary>
        public string[] OtherServers { get; set; } = new string[0];
        public string MatchId { get; set; } = "";
        public long UserId { get; set; }

        /// <summary>The signed ticket, or whatever the server's authenticator takes.</summary>
        public string Token { get; set; } = "";

        /// <summary>
        /// Trusts only servers with one of these keys, from the server's Tls.getPublicKeyString(). With none, the
        /// certificate is checked as for HTTPS.
        /// </summary>
        public string[] PinnedKeys { get; set; } = new string[0];

        /// <summary>Speaks plain TCP, which shows the token to anyone on the way.</summary>
        public bool WithoutTls { get; set; }

        /// <summary>The app's version.</summary>
        public string Version { get; set; } = "";

        /// <summary>Its number, which a game type's oldestClient is compared with.</summary>
        public short VersionNumber { get; set; }

        /// <summary>Watches the replay of a match that is over, through the same events. The client stays open after MatchEnded.</summary>
        public bool WatchReplay { get; set; }

        /// <summary>After this long without getting in, the next failed attempt is the last.</summary>
        public TimeSpan GiveUpAfter { get; set; } = TimeSpan.FromSeconds(60);

        /// <summary>Has the server say which input each tick has applied, as a Prediction needs.</summary>
        public bool TrackInputs { get; set; }

        /// <summary>Has replaceable messages sent as their difference from the last. Handlers get whole ones.</summary>
        public bool Deltas { get; set; } = true;

        /// <summary>Uses UDP where the server offers it and it gets through, and TCP otherwise.</summary>
        public bool Datagrams { get; set; } = true;

        /// <summary>With it, the client is the lobby's own.</summary>
        internal Func<byte[]> Stamp { get; set; }

        /// <summary>HOST:PORT of the server to try first.</summary>
        internal string FirstAddress { get; set; }

        internal void RequireNoNull()
        {
            string missing = Token == null ? nameof(Token) : Version == null ? nameof(Version)
                : PinnedKeys == null || Array.IndexOf(PinnedKeys, null) >= 0 ? nameof(PinnedKeys)
                : OtherServers == null ? nameof(OtherServers) : null;
            if (missing != null)
            {
                throw new ArgumentNullException(missing);
            }
        }

        internal SyncOptions Copy() => (SyncOptions)MemberwiseClone();
    }
}
