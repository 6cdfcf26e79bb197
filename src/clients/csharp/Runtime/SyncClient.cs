using System;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Threading;
using System.Threading.Tasks;

namespace Fairtick
{
    /// <summary>
    /// One user's connection to one match. It keeps itself alive, reconnects with back-off, and resumes so that every
    /// message arrives once and in order. Events fire only inside <see cref="Poll"/>; any thread may call the rest.
    /// </summary>
    public sealed class SyncClient : IDisposable
    {
        // With this many events unpolled, the client stops reading, and the server holds the rest for a resume.
        private const int MostEvents = 10000;

        private static readonly Stopwatch Clock = Stopwatch.StartNew();

        private readonly BlockingCollection<Delivery> events = new BlockingCollection<Delivery>(MostEvents);
        private readonly CancellationTokenSource disposed = new CancellationTokenSource();
        private readonly OpenRequests requests = new OpenRequests();
        private readonly Func<double> clockMs;
        private readonly Session session;
        private readonly bool tracksInputs;
        private readonly bool watchesReplay;
        private int warnedSpectator;
        private long applied;

        // The thread that is in Poll, or last was. Where several take turns, it is only known within Poll.
        private volatile Thread poller;
        private bool hasSeveralPollers;

        // The count of received messages as far as Poll has come. The session's own runs ahead of what the game knows.
        private long seen;

        /// <summary>Begins to connect. Handlers that are added before the first Poll miss nothing.</summary>
        public SyncClient(SyncOptions options)
            : this(options, () => Clock.Elapsed.TotalMilliseconds, () => DateTime.UtcNow.Ticks / TimeSpan.TicksPerMillisecond, AddressBook.LookUp)
        {
        }

        internal SyncClient(SyncOptions options, Func<double> clockMs, Func<double> wallClockMs, Func<string, IPAddress[]> lookUp)
        {
            if (string.IsNullOrEmpty(options.Host) || (options.Stamp == null && (string.IsNullOrEmpty(options.MatchId) || options.UserId == 0)))
            {
                throw new ArgumentException("The options need a Host, a MatchId and a UserId other than 0");
            }
            options.RequireNoNull();
            this.clockMs = clockMs;
            MatchId = options.MatchId;
            UserId = options.UserId;
            Token = options.Token;
            tracksInputs = options.TrackInputs;
            watchesReplay = options.WatchReplay;
            session = new Session(options.Copy(), Enqueue, clockMs, wallClockMs, lookUp);
            session.Start();
        }

        public event Action<ConnectionEvent> ConnectionChanged;

        public event Action<MatchSuccess> MatchStarted;

        /// <summary>Any message of the game's, with its opcode. For one type, use <see cref="On"/>.</summary>
        public event Action<short, byte[]> MessageReceived;

        /// <summary>
        /// A handler of MessageReceived threw, as it may on another player's forged message. The match goes on. With no
        /// handler here, the exception is written to standard error.
        /// </summary>
        public event Action<Exception> HandlerFailed;

        /// <summary>The user, and the seconds left of their allowance.</summary>
        public event Action<long, int> OpponentPaused;

        public event Action<long> OpponentResumed;

        /// <summary>The user, their status, and the seconds left of their allowance.</summary>
        public event Action<long, ConnectionStatus, int> OpponentConnectionChanged;

        public event Action<long> PlayerReconnected;

        public event Action<long, QuitReason> PlayerLeft;

        /// <summary>A user has taken a seat in an open match, and is on this team.</summary>
        public event Action<long, int> PlayerJoined;

        /// <summary>The user, and whether a bot plays their seat from now on.</summary>
        public event Action<long, bool> BotChanged;

        public event Action<ReplayStatus> ReplayChanged;

        /// <summary>The last event of a match that reached its end. The client has closed itself.</summary>
        public event Action<MatchOver> MatchEnded;

        /// <summary>
        /// The last event otherwise: a RejectedException for a refusal, an AuthenticationException for an untrusted
        /// server, or an IOException for one that stayed out of reach.
        /// </summary>
        public event Action<Exception> Failed;

        internal event Action<Table> LobbyMessageReceived;

        public string MatchId { get; }

        public long UserId { get; }

        /// <summary>What this client gets in with. It is a secret, and with the two ids also opens the match's replay.</summary>
        public string Token { get; }

        /// <summary>This player's place on the roster. It is -1 for a spectator, and before MatchStarted.</summary>
        public int Seat { get; private set; } = -1;

        public int Team { get; private set; }

        /// <summary>The latest round trip, without the server's wait for its tick.</summary>
        public double? RoundTripMilliseconds => session.RoundTripMs;

        /// <summary>Whether the client sends by UDP just now. That can change at any time, and nothing else shows it.</summary>
        public bool UsesDatagrams => session.UsesDatagrams;

        /// <summary>The number of messages that this client has taken to send, with its pauses, resumes and forfeit.</summary>
        public long SentCount => session.SentCount;

        /// <summary>
        /// How many of those the server had applied when it wrote the message that is being handled, or the last. It
        /// advances inside Poll, and needs <see cref="SyncOptions.TrackInputs"/>.
        /// </summary>
        public long AppliedCount
        {
            get
            {
                RequireTracking();
                return Interlocked.Read(ref applied);
            }
        }

        internal Session Session => session;

        internal bool IsDisposed => disposed.IsCancellationRequested;

        /// <summary>Adds a handler for one of the game's messages, by the TYPE of its generated struct.</summary>
        public void On<T>(Tuple<short, Func<byte[], T>> type, Action<T> handler)
        {
            MessageReceived += (opcode, bytes) =>
            {
                if (opcode == type.Item1)
                {
                    handler(type.Item2(bytes));
                }
            };
        }

        /// <summary>Where the server's tick counter is now; 10.5 is halfway from tick 10 to 11.</summary>
        public double? EstimateServerTick() => session.TickAfter(0);

        /// <summary>The tick that would handle a message sent now.</summary>
        public int? EstimateInputTick()
        {
            double? arrival = session.TickAfter(session.InputLagMs);
            return arrival == null ? (int?)null : (int)Math.Ceiling(arrival.Value);
        }

        /// <summary>Fires the events that have gathered. Call it every frame on the main thread.</summary>
        public void Poll()
        {
            hasSeveralPollers |= poller != null && poller != Thread.CurrentThread;
            poller = Thread.CurrentThread;
            Delivery next;
            for (int count = events.Count; count > 0 && !disposed.IsCancellationRequested && events.TryTake(out next); count--)
            {
                Interlocked.Exchange(ref seen, next.Received);
                object news = next.News;
                if (news is ConnectionEvent)
                {
                    ConnectionChanged?.Invoke((ConnectionEvent)news);
                }
                else if (news is Exception)
                {
                    requests.FailAll();
                    Failed?.Invoke((Exception)news);
                }
                else if (news != null)
                {
                    Dispatch((byte[])news);
                }
            }
            requests.Expire(clockMs(), session.Withdraw);
            poller = hasSeveralPollers ? null : poller;
        }

        /// <summary>
        /// Sends a message from its generated struct's Of, now or after a reconnect. Returns false before the
        /// match has started, after its end, for a spectator, for a message over the server's limit, or while 2,000
        /// messages or 128 KiB are unacknowledged. A move for a turn also says how far Poll had come, so that it cannot
        /// count for a later turn.
        /// </summary>
        public bool Send(byte[] message) => SendNumbered(message) > 0;

        /// <summary>
        /// Sends a message as Send does, and awaits the answer, which must be of this TYPE. The game gets it once, whatever
        /// reconnects come between. The task completes inside Poll. It fails with a RefusedException if the game did not take
        /// the message, and with a TimeoutException after the limit, when the game may have had it, but it is never sent again. It fails with an
        /// InvalidOperationException where Send returns false, if the match ends first, and if the answer is another message.
        /// </summary>
        public Task<T> Request<T>(byte[] message, Tuple<short, Func<byte[], T>> answerType, TimeSpan timeLimit) =>
            Request(message, timeLimit, answer =>
            {
                if (Table.OpcodeOf(answer) != answerType.Item1)
                {
                    throw new InvalidOperationException("The game took the request, but wrote no answer with opcode " + answerType.Item1);
                }
                return answerType.Item2(answer);
            });

        /// <summary>As the other Request, for only the word that the game has taken the message.</summary>
        public Task Request(byte[] message, TimeSpan timeLimit) => Request(message, timeLimit, answer => answer);

        /// <summary>Pauses the game on this player's allowance. The pause outlasts a reconnect.</summary>
        public void Pause() => session.SetPaused(true);

        public void Resume() => session.SetPaused(false);

        /// <summary>Gives up the match. Keep polling until it has ended.</summary>
        public void Forfeit() => session.Submit(TableWriter.Message(Opcode.ForfeitMatch), true);

        /// <summary>Plays a replay at this multiple of its match's speed, up to 16. Pause and Resume work on it too.</summary>
        public void SetReplaySpeed(double speed) => Control(ReplayAction.Speed, (long)Math.Round(speed * 1000));

        /// <summary>Goes to a tick of a replay. MatchStarted fires again, and then comes the state of that tick.</summary>
        public void SeekReplay(int tick) => Control(ReplayAction.Seek, tick);

        /// <summary>Shows a replay as this user saw the match, or with 0 as spectators did, if the host allows that.</summary>
        public void SetReplaySide(long userId) => Control(ReplayAction.Side, userId);

        /// <summary>Drops the connection and makes a new one, as is wise when the device has changed networks.</summary>
        public void Reconnect() => session.DropConnection();

        /// <summary>Closes the connection without forfeiting. No event fires afterwards.</summary>
        public void Dispose()
        {
            session.End();
            disposed.Cancel();
            requests.FailAll();
        }

        internal PolledTask<T> NewTask<T>() => new PolledTask<T>(() => poller == Thread.CurrentThread);

        /// <summary>Returns 0 where Send returns false.</summary>
        internal long SendNumbered(byte[] message)
        {
            RequireGamesOpcode(message);
            long number = Submit(message, 0);
            // Only once, since a game may send every frame.
            if (number == 0 && session.IsSpectator && Interlocked.Exchange(ref warnedSpectator, 1) == 0)
            {
                Console.Error.WriteLine("A spectator cannot send: its messages are dropped");
            }
            return number;
        }

        internal void RequireTracking()
        {
            if (!tracksInputs)
            {
                throw new InvalidOperationException("Set TrackInputs in the client's options");
            }
        }

        private static void RequireGamesOpcode(byte[] message)
        {
            short opcode = Table.OpcodeOf(message ?? throw new ArgumentNullException(nameof(message)));
            if (opcode < Opcode.Chat || opcode >= Opcode.Rejected)
            {
                throw new ArgumentException("The message needs a game's opcode, not " + opcode + ": build it with its struct's Of");
            }
        }

        private Task<T> Request<T>(byte[] message, TimeSpan timeLimit, Func<byte[], T> read)
        {
            RequireGamesOpcode(message);
            if (timeLimit <= TimeSpan.Zero)
            {
                throw new ArgumentOutOfRangeException(nameof(timeLimit), "A request's time limit must be above zero");
            }
            if (session.IsSpectator)
            {
                return Task.FromException<T>(new InvalidOperationException("The request is not sent: this client is a spectator"));
            }
            return requests.Add(NewTask<T>(), read, clockMs() + timeLimit.TotalMilliseconds, id => Submit(message, id));
        }

        private void Control(ReplayAction action, long value)
        {
            if (!watchesReplay)
            {
                throw new InvalidOperationException("Set WatchReplay in the client's options");
            }
            session.Submit(TableWriter.Message(Opcode.ReplayControl, (long)action, value), true);
        }

        private long Submit(byte[] message, long requestId) => session.SubmitForGame(message, requestId, Interlocked.Read(ref seen));

        private void Enqueue(object news, long received)
        {
            try
            {
                events.Add(new Delivery { News = news, Received = received }, disposed.Token);
            }
            catch (OperationCanceledException)
            {
                // Nobody will poll again.
            }
        }

        private void Dispatch(byte[] message)
        {
            Table table = Table.Root(message);
            short opcode = table.Short(0);
            switch (opcode)
            {
                case Opcode.MatchSuccess:
                    var start = new MatchSuccess(table);
                    Seat = start.Seat;
                    Team = start.Team;
                    MatchStarted?.Invoke(start);
                    break;
                case Opcode.Applied:
                    Interlocked.Exchange(ref applied, table.Long(1));
                    break;
                case Opcode.OpponentPaused:
                    OpponentPaused?.Invoke(table.Long(2), table.Short(1));
                    break;
                case Opcode.OpponentResumed:
                    OpponentResumed?.Invoke(table.Long(1));
                    break;
                case Opcode.OpponentConnectionStatus:
                    OpponentConnectionChanged?.Invoke(table.Long(3), (ConnectionStatus)table.Short(1), table.Short(2));
                    break;
                case Opcode.PlayerReconnected:
                    PlayerReconnected?.Invoke(table.Long(1));
                    break;
                case Opcode.PlayerLeft:
                    PlayerLeft?.Invoke(table.Long(1), (QuitReason)table.Short(2));
                    break;
                case Opcode.PlayerJoined:
                    PlayerJoined?.Invoke(table.Long(1), table.Int(2));
                    break;
                case Opcode.BotChanged:
                    BotChanged?.Invoke(table.Long(1), table.Bool(2));
                    break;
                case Opcode.ReplayStatus:
                    ReplayChanged?.Invoke(new ReplayStatus(table));
                    break;
                case Opcode.Reply:
                    requests.OnReply(table);
                    break;
                case Opcode.LobbyReply:
                case Opcode.LobbyUpdate:
                    LobbyMessageReceived?.Invoke(table);
                    break;
                case Opcode.MatchOver:
                    requests.FailAll();
                    MatchEnded?.Invoke(new MatchOver(table));
                    break;
                default:
                    if (opcode >= Opcode.Chat && opcode < Opcode.Rejected)
                    {
                        DispatchToGame(opcode, message);
                    }
                    break;
            }
        }

        private void DispatchToGame(short opcode, byte[] message)
        {
            foreach (Action<short, byte[]> handler in MessageReceived?.GetInvocationList() ?? Array.Empty<Delegate>())
            {
                try
                {
                    handler(opcode, message);
                }
                catch (Exception error)
                {
                    (HandlerFailed ?? Console.Error.WriteLine)(error);
                }
            }
        }

        private struct Delivery
        {
            public object News;
            public long Received;
        }
    }
}
