using System;

namespace Fairtick
{
    /// <summary>What kind of refusal the lobby has made. A later server may send more.</summary>
    public enum LobbyReason : short
    {
        None,
        Invalid,
        NotFound,
        Full,
        RateLimited,
        InMatch,
        TooFar,
        ClientTooOld,
        Denied,
        NotAccepted,
        Kicked,
        RoomChanged,
    }

    /// <summary>The lobby has not done what was asked, or has taken the player out of a queue or a room. The message says why.</summary>
    public sealed class LobbyException : Exception
    {
        internal LobbyException(LobbyReason reason, string text)
            : base(text)
        {
            Reason = reason;
        }

        public LobbyReason Reason { get; }
    }
}
