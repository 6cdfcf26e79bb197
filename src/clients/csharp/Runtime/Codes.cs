namespace Fairtick
{
    /// <summary>Why a server closed a connection. A later server may send more.</summary>
    public enum RejectReason : short
    {
        Unknown,
        MalformedMessage,
        ProtocolError,
        MessageTooLarge,
        RateLimited,
        TooSlow,
        TimedOut,
        BadTicket,
        TicketExpired,
        WrongUser,
        WrongMatch,
        WrongServer,
        NoSeat,
        UnknownGame,
        Denied,
        AuthUnavailable,
        QueueFull,
        ServerFull,
        Draining,
        TooManyConnections,
        Replaced,
        UnsupportedFraming,
        NoSuchMatch,
        Moved,
        ClientTooOld,
    }

    /// <summary>Why a match ended. A later server may send more.</summary>
    public enum Outcome : short
    {
        Completed,
        Forfeited,
        Aborted,
        NeverStarted,
        HostAborted,
        ServerShutdown,
        GameError,
    }

    /// <summary>What a match's end means for one player.</summary>
    public enum PlayerOutcome : short
    {
        /// <summary>The match goes on, or its server does not say.</summary>
        Unknown,
        Won,
        Drew,
        Lost,
        Refund,
    }

    /// <summary>Why a player left early. A later server may send more.</summary>
    public enum QuitReason : short
    {
        None,
        Forfeit,
        AllowanceSpent,
        TooManyReconnects,
        TooManyPauses,
        TooManyWarnings,
        NoShow,
        BadInput,
    }

    /// <summary>Why a game did not take a request. A later server may send more.</summary>
    public enum RefusalReason : short
    {
        Invalid = 1,
        OutOfTurn,
        Unhandled,
        Paused,
    }

    /// <summary>The state of another player's connection.</summary>
    public enum ConnectionStatus : short
    {
        Normal,
        Warning,
        Disconnected,
    }

    /// <summary>A change in this client's connection.</summary>
    public enum ConnectionEvent
    {
        /// <summary>The server has let the client in for the first time.</summary>
        Connected,

        /// <summary>The connection is gone, and the client is trying to come back.</summary>
        Lost,

        /// <summary>The client is back, and no message was lost in either direction.</summary>
        Resumed,

        /// <summary>The client is back but has missed messages. The match's start and state come again.</summary>
        Resynced,
    }

    internal enum ReplayAction
    {
        Speed,
        Seek,
        Side,
    }

    internal static class Opcode
    {
        public const short Connect = 1;
        public const short KeepAlive = 2;
        public const short ForfeitMatch = 3;
        public const short AppPaused = 4;
        public const short AppResumed = 5;
        public const short MatchSuccess = 6;
        public const short OpponentPaused = 7;
        public const short OpponentResumed = 8;
        public const short OpponentConnectionStatus = 9;
        public const short PlayerReconnected = 10;
        public const short MatchOver = 11;
        public const short Chat = 12;
        public const short Rejected = 32000;
        public const short Welcome = 32001;
        public const short Skipped = 32002;
        public const short PlayerLeft = 32003;
        public const short Applied = 32005;
        public const short Offer = 32006;
        public const short PlayerJoined = 32007;
        public const short Request = 32008;
        public const short Reply = 32009;
        public const short BotChanged = 32010;
        public const short ReplayStatus = 32011;
        public const short ReplayControl = 32012;
        public const short LobbyRequest = 32013;
        public const short LobbyReply = 32014;
        public const short LobbyUpdate = 32015;
    }
}
