using System;
using System.Collections.Generic;

namespace Fairtick
{
    /// <summary>One player. How they have done is filled at the end only.</summary>
    public sealed class RosterEntry
    {
        internal RosterEntry(Table table)
        {
            UserId = table.Long(0);
            Team = table.Int(1);
            Score = table.Int(2);
            Quit = (QuitReason)table.Short(3);
            Won = table.Bool(4);
            Outcome = (PlayerOutcome)table.Short(5);
            IsBot = table.Bool(6);
            BotTime = TimeSpan.FromMilliseconds(table.Long(7));
        }

        public long UserId { get; }
        public int Team { get; }
        public int Score { get; }
        public QuitReason Quit { get; }

        /// <summary>Whether the game has named this player a winner.</summary>
        public bool Won { get; }
        public PlayerOutcome Outcome { get; }
        /// <summary>Whether it is a bot that has filled an empty seat.</summary>
        public bool IsBot { get; }
        /// <summary>For how long a bot has played this seat.</summary>
        public TimeSpan BotTime { get; }
    }

    /// <summary>The start of a match. The seed hash is SHA-256 of the seed that the end reveals.</summary>
    public sealed class MatchSuccess
    {
        internal MatchSuccess(Table table)
        {
            MatchId = table.String(1);
            TickMilliseconds = table.Int(2);
            Tick = TimeSpan.FromTicks((long)Math.Round(ExactTickMs(table) * TimeSpan.TicksPerMillisecond));
            OpponentUserId = table.Long(3);
            ServerVersion = table.String(4);
            ServerVersionCode = table.Short(5);
            Roster = table.Tables(6).ConvertAll(entry => new RosterEntry(entry));
            SeedHash = table.Bytes(7);
            GameType = table.String(8);
            IsSpectator = IsForSpectator(table);
            PausesOnAbsence = table.Bool(10);
            TurnOpcodes = TurnOpcodesOf(table);
            Seat = table.Int(13, -1);
            Team = table.Int(14);
        }

        public string MatchId { get; }
        public int TickMilliseconds { get; }

        /// <summary>The length of a tick, which TickMilliseconds rounds.</summary>
        public TimeSpan Tick { get; }
        public long OpponentUserId { get; }
        public string ServerVersion { get; }
        public short ServerVersionCode { get; }
        public IReadOnlyList<RosterEntry> Roster { get; }
        public byte[] SeedHash { get; }
        public string GameType { get; }
        public bool IsSpectator { get; }
        public bool PausesOnAbsence { get; }

        /// <summary>The opcodes of the moves that need a turn.</summary>
        public IReadOnlyList<short> TurnOpcodes { get; }
        /// <summary>This player's place on the roster, or -1 for a spectator.</summary>
        public int Seat { get; }
        public int Team { get; }

        internal static bool IsForSpectator(Table table) => table.Bool(9);

        internal static short[] TurnOpcodesOf(Table table) => table.Shorts(12);

        internal static double ExactTickMs(Table table) => table.Int(11) > 0 ? table.Int(11) / 1e6 : table.Int(2);
    }

    /// <summary>Where a replay is.</summary>
    public sealed class ReplayStatus
    {
        internal ReplayStatus(Table table)
        {
            Tick = table.Int(1);
            LastTick = table.Int(2);
            Speed = table.Float(3);
            Side = table.Long(4);
        }

        public int Tick { get; }
        public int LastTick { get; }
        /// <summary>1 for the match's own, and 0 while it stands still.</summary>
        public float Speed { get; }
        /// <summary>The user whose messages are shown, or 0 for those of spectators.</summary>
        public long Side { get; }
    }

    /// <summary>The end of a match for this user. The seed is empty while others play on.</summary>
    public sealed class MatchOver
    {
        internal MatchOver(Table table)
        {
            PlayerScore = table.Int(1);
            OpponentScore = table.Int(2);
            AbortingPlayer = table.Long(3);
            ForfeitingPlayer = table.Long(4);
            Outcome = (Outcome)table.Short(5);
            Roster = table.Tables(6).ConvertAll(entry => new RosterEntry(entry));
            Seed = table.Bytes(7);
            MatchContinues = table.Bool(8);
        }

        public int PlayerScore { get; }
        public int OpponentScore { get; }
        public long AbortingPlayer { get; }
        public long ForfeitingPlayer { get; }
        public Outcome Outcome { get; }
        public IReadOnlyList<RosterEntry> Roster { get; }
        public byte[] Seed { get; }
        public bool MatchContinues { get; }
    }
}
