using System;
using System.Collections.Generic;

namespace Fairtick
{
    public enum LobbyState : short
    {
        Idle,

        /// <summary>In a queue, or ready in a room.</summary>
        Waiting,

        /// <summary>A match is found: call Accept, or Cancel.</summary>
        Offered,

        /// <summary>A match is found, and waits for the others or for the server.</summary>
        Starting,
        InMatch,
    }

    /// <summary>All that a client knows of the lobby.</summary>
    public sealed class LobbyStatus
    {
        internal LobbyStatus(Table table)
        {
            UserId = table.Long(1);
            State = (LobbyState)table.Short(2);
            Queue = table.String(3);
            Waited = TimeSpan.FromMilliseconds(table.Long(4));
            AcceptWithin = TimeSpan.FromMilliseconds(table.Int(5));
            Queues = table.Tables(6).ConvertAll(queue => new LobbyQueue(queue));
            Room = table.Child(7) == null ? null : new LobbyRoom(table.Child(7).Value);
            MatchId = table.String(8);
        }

        public long UserId { get; }
        public LobbyState State { get; }

        /// <summary>The one that the player has asked for, or empty.</summary>
        public string Queue { get; }

        /// <summary>For how long, when this was sent.</summary>
        public TimeSpan Waited { get; }

        /// <summary>What was then left of the time to accept an offer.</summary>
        public TimeSpan AcceptWithin { get; }
        public IReadOnlyList<LobbyQueue> Queues { get; }

        /// <summary>Null outside a room.</summary>
        public LobbyRoom Room { get; }

        /// <summary>Empty outside a match.</summary>
        public string MatchId { get; }
    }

    /// <summary>One of the lobby's queues, with the number of players who wait in it.</summary>
    public sealed class LobbyQueue
    {
        internal LobbyQueue(Table table)
        {
            Name = table.String(0);
            GameType = table.String(1);
            Stake = table.Long(2);
            Waiting = table.Int(3);
        }

        public string Name { get; }
        public string GameType { get; }
        public long Stake { get; }
        public int Waiting { get; }
    }

    /// <summary>The player's room. Its title is empty if it is private, and its first member is its owner.</summary>
    public sealed class LobbyRoom
    {
        internal LobbyRoom(Table table)
        {
            Code = table.String(0);
            Title = table.String(1);
            GameType = table.String(2);
            Seats = table.Int(3);
            Teams = table.Int(4);
            Members = table.Tables(5).ConvertAll(member => new LobbyMember(member));
        }

        public string Code { get; }
        public string Title { get; }
        public string GameType { get; }
        public int Seats { get; }

        /// <summary>How many its game has, or 0.</summary>
        public int Teams { get; }
        public IReadOnlyList<LobbyMember> Members { get; }
    }

    /// <summary>One player of a room. They are ready for their queue, or if that is empty, for the room's own match.</summary>
    public sealed class LobbyMember
    {
        internal LobbyMember(Table table)
        {
            UserId = table.Long(0);
            Name = table.String(1);
            Team = table.Int(2);
            Ready = table.Bool(3);
            Queue = table.String(4);
            Connected = table.Bool(5);
        }

        public long UserId { get; }
        public string Name { get; }
        public int Team { get; }
        public bool Ready { get; }
        public string Queue { get; }
        public bool Connected { get; }
    }

    /// <summary>A public room that has a free seat.</summary>
    public sealed class LobbyListing
    {
        internal LobbyListing(Table table)
        {
            Code = table.String(0);
            Title = table.String(1);
            GameType = table.String(2);
            Players = table.Int(3);
            Seats = table.Int(4);
        }

        public string Code { get; }
        public string Title { get; }
        public string GameType { get; }
        public int Players { get; }
        public int Seats { get; }
    }
}
