using System;
using System.Collections.Generic;
using System.IO;
using System.Threading.Tasks;

namespace Fairtick
{
    /// <summary>
    /// One user's connection to the lobby. Keep it open through their matches: it reconnects by itself, and so keeps their
    /// place through a crash or a deploy. Use it from the thread that calls <see cref="Poll"/>. Requests are carried out once
    /// and in order. Each fails with a LobbyException, or with what Failed gets.
    /// </summary>
    public sealed class LobbyClient : IDisposable
    {
        private const int LongestText = 1000;

        private readonly SyncOptions options;
        private readonly SyncClient link;
        private readonly Queue<Pending> pending = new Queue<Pending>();

        // The end of one may come after the next has been handed over.
        private readonly List<SyncClient> matches = new List<SyncClient>();
        private volatile byte[] stamp = Array.Empty<byte>();
        private SyncClient match;

        // Of that match. It is forgotten if its client gives up, so that a new one is handed over.
        private string matchToken = "";
        private bool hasMatchEnded;
        private Exception failure;
        private long lastId;

        /// <summary>
        /// Begins to connect, and takes requests at once. The Token is whatever the server's lobby knows its users by. MatchId
        /// and UserId are not needed, and the other options also hold for each match.
        /// </summary>
        public LobbyClient(SyncOptions options)
        {
            this.options = options.Copy();
            this.options.WatchReplay = false;
            SyncOptions own = this.options.Copy();
            own.MatchId = "";
            own.UserId = 0;
            own.TrackInputs = own.Deltas = own.Datagrams = false;
            own.Stamp = () => stamp;
            link = new SyncClient(own);
            link.ConnectionChanged += OnConnection;
            link.LobbyMessageReceived += message =>
            {
                if (message.Short(0) == Opcode.LobbyUpdate)
                {
                    OnUpdate(message);
                }
                else
                {
                    OnReply(message);
                }
            };
            link.Failed += error =>
            {
                End(error);
                Failed?.Invoke(error);
            };
        }

        public event Action<LobbyStatus> StatusChanged;

        /// <summary>The client of each match, also of one that the user was in already. Handlers that are added at once miss nothing.</summary>
        public event Action<SyncClient> MatchFound;

        /// <summary>Why the player is out of a queue or a room that they did not ask to leave.</summary>
        public event Action<LobbyException> NoticeReceived;

        public event Action<ConnectionEvent> ConnectionChanged;

        /// <summary>The lobby's last event, as a SyncClient's Failed.</summary>
        public event Action<Exception> Failed;

        private enum Verb : long
        {
            Queue,
            Cancel,
            Accept,
            CreateRoom,
            JoinRoom,
            LeaveRoom,
            PickTeam,
            Ready,
            Kick,
            ListRooms,
        }

        /// <summary>The latest, or null until the client is in.</summary>
        public LobbyStatus Status { get; private set; }

        /// <summary>A new guest's token, for a lobby that takes guests. Keep it, and the same guest can come back.</summary>
        public static string GuestToken(string name) => Guid.NewGuid() + ":" + name;

        /// <summary>Fires the events of the lobby and of its matches, and completes requests. Call it every frame.</summary>
        public void Poll()
        {
            matches.RemoveAll(client => client.IsDisposed);
            Array.ForEach(matches.ToArray(), client => client.Poll());
            link.Poll();
        }

        /// <summary>Asks for a match. In a room, the party enters the queue once every member has asked for it.</summary>
        public Task Queue(string name) => Ask(Verb.Queue, reply => true, name);

        /// <summary>Leaves the queue, declines an offer, or takes back Ready. It gives null, or if it is too late, the match.</summary>
        public Task<SyncClient> Cancel() => Ask(Verb.Cancel, reply => ReasonOf(reply) == LobbyReason.InMatch ? match : null);

        /// <summary>Takes the match that is on offer.</summary>
        public Task Accept() => Ask(Verb.Accept, reply => true);

        /// <summary>Leaves any queue or room, and enters a new room, by default of the server's first type. With a title, anyone can find it.</summary>
        public Task<LobbyRoom> CreateRoom(string gameType = "", string title = "") => Ask(Verb.CreateRoom, reply => Room(), gameType, title);

        /// <summary>Leaves any queue or room, and enters the room with this code, in either case and with any spaces or dashes.</summary>
        public Task<LobbyRoom> JoinRoom(string code) => Ask(Verb.JoinRoom, reply => Room(), code);

        /// <summary>Up to 50 public rooms that have a free seat, the oldest first.</summary>
        public Task<List<LobbyListing>> ListRooms() => Ask(Verb.ListRooms, reply => reply.Tables(4).ConvertAll(room => new LobbyListing(room)));

        /// <summary>Leaves the room. Those who stay are then no longer ready.</summary>
        public Task LeaveRoom() => Ask(Verb.LeaveRoom, reply => true);

        /// <summary>Moves to a team of the room's game, from 1. Nobody is then ready for its match any more.</summary>
        public Task PickTeam(int team) => Ask(Verb.PickTeam, reply => true, number: team);

        /// <summary>The room's match begins once all are ready and its game can be played by them. Call it again for each rematch.</summary>
        public Task Ready() => Ask(Verb.Ready, reply => true);

        /// <summary>For the room's owner: puts a member out for good.</summary>
        public Task Kick(long userId) => Ask(Verb.Kick, reply => true, number: userId);

        /// <summary>Closes the connection, and not that of a match. The place in a queue or room is kept for a minute.</summary>
        public void Dispose()
        {
            link.Dispose();
            End(new ObjectDisposedException(nameof(LobbyClient)));
        }

        private static LobbyReason ReasonOf(Table reply) => (LobbyReason)reply.Short(2);

        private LobbyRoom Room() => Status?.Room ?? throw new LobbyException(LobbyReason.NotFound, "The player is in that room no longer");

        private Task<T> Ask<T>(Verb verb, Func<Table, T> read, string text = "", string title = "", long number = 0)
        {
            if ((text + title).Length > LongestText)
            {
                throw new ArgumentException("A request's text can have " + LongestText + " characters at most");
            }
            if (failure != null)
            {
                return Task.FromException<T>(failure);
            }
            var answer = link.NewTask<T>();
            pending.Enqueue(new Pending
            {
                Id = ++lastId,
                Message = TableWriter.Message(Opcode.LobbyRequest, lastId, (long)verb, text, title, number),
                Take = reply => answer.Complete(() =>
                {
                    LobbyReason reason = ReasonOf(reply);
                    bool isAnswer = reason == LobbyReason.None || (verb == Verb.Cancel && reason == LobbyReason.InMatch);
                    return isAnswer ? read(reply) : throw new LobbyException(reason, reply.String(3));
                }),
                Fail = answer.Fail,
            });
            if (pending.Count == 1)
            {
                SendFirst();
            }
            return answer.Task;
        }

        private void SendFirst()
        {
            if (pending.Count > 0)
            {
                link.Session.Submit(pending.Peek().Message, true);
            }
        }

        private void OnConnection(ConnectionEvent change)
        {
            if (change == ConnectionEvent.Resynced)
            {
                SendFirst();
            }
            ConnectionChanged?.Invoke(change);
        }

        private void OnReply(Table reply)
        {
            if (reply.Long(1) == 0)
            {
                NoticeReceived?.Invoke(new LobbyException(ReasonOf(reply), reply.String(3)));
            }
            else if (pending.Count > 0 && pending.Peek().Id == reply.Long(1))
            {
                if (ReasonOf(reply) == LobbyReason.InMatch && match?.IsDisposed == true && !hasMatchEnded)
                {
                    HandOver(match.Token, "");
                }
                Pending answered = pending.Dequeue();
                SendFirst();
                answered.Take(reply);
            }
        }

        private void OnUpdate(Table update)
        {
            stamp = update.Bytes(11);
            Status = new LobbyStatus(update);
            string token = update.String(9);
            try
            {
                StatusChanged?.Invoke(Status);
            }
            finally
            {
                // A handler that throws must not cost the player their match.
                if (token.Length > 0 && token != matchToken)
                {
                    HandOver(token, update.String(10));
                }
            }
        }

        private void HandOver(string token, string address)
        {
            SyncOptions seat = options.Copy();
            seat.MatchId = Status.MatchId;
            seat.UserId = Status.UserId;
            seat.Token = token;
            seat.FirstAddress = address;
            var client = new SyncClient(seat);
            Action forget = () =>
            {
                matches.Remove(client);
                hasMatchEnded |= match == client;
            };
            client.MatchEnded += over => forget();
            client.Failed += error =>
            {
                forget();
                if (match == client && (error is IOException || (error as RejectedException)?.Retry == true))
                {
                    matchToken = "";
                }
            };
            matches.Add(client);
            match = client;
            hasMatchEnded = false;
            matchToken = token;
            MatchFound?.Invoke(client);
        }

        private void End(Exception error)
        {
            failure = failure ?? error;
            while (pending.Count > 0)
            {
                pending.Dequeue().Fail(failure);
            }
        }

        private sealed class Pending
        {
            public long Id;
            public byte[] Message;
            public Action<Table> Take;
            public Action<Exception> Fail;
        }
    }
}
