using System;
using System.Collections.Generic;
using System.IO;
using System.Net;
using System.Security.Authentication;
using System.Threading;

namespace Fairtick
{
    /// <summary>
    /// One client's match across all its connections. One thread connects and reads, another writes, and a third ends
    /// silent connections; none holds the lock during I/O.
    /// </summary>
    internal sealed class Session
    {
        private const double PingMs = 900;
        private const double SilenceMs = 3000;

        // A first login may wait in a burst. A reconnect cannot afford to: the allowance is running.
        private const double FirstOpeningMs = 30000;
        private const double ReopeningMs = 5000;

        // Servers that disagree must not send a client back and forth at full speed.
        private const int PromptRedirects = 3;

        private readonly object gate = new object();
        private readonly Unacknowledged outgoing = new Unacknowledged();
        private readonly long id = BitConverter.ToInt64(Guid.NewGuid().ToByteArray(), 8) | 1;
        private readonly SyncOptions options;
        private readonly Action<object, long> deliver;
        private readonly Func<double> clockMs;
        private readonly Func<double> wallClockMs;
        private readonly double madeAtMs;
        private readonly double madeAtWallMs;
        private readonly Watchdog watchdog;
        private readonly AddressBook addresses;
        private Attempt attempt;
        private Channel channel;
        private bool takesDeltas;
        private bool takesDatagrams;
        private bool welcomed;
        private bool wentSilent;
        private bool everWelcomed;
        private bool paused;
        private bool spectator;
        private byte[] replayStatus;
        private bool ended;
        private long received;
        private long pongDue;
        private long queuedOffline;
        private int maxMessageBytes;
        private double nextPingMs;
        private double awaySinceMs;
        private double tickMs;
        private short[] turnOpcodes = Array.Empty<short>();
        private double inputDelayMs;
        private int knownTick = -1;
        private double knownTickAtMs;
        private double? roundTripMs;

        /// <summary>
        /// Delivers each counted message, ConnectionEvent and final Exception with the count of messages received by then,
        /// or null where only that count has changed. Delivering may block.
        /// </summary>
        public Session(
            SyncOptions options, Action<object, long> deliver, Func<double> clockMs, Func<double> wallClockMs,
            Func<string, IPAddress[]> lookUp)
        {
            this.options = options;
            this.deliver = deliver;
            this.clockMs = clockMs;
            this.wallClockMs = wallClockMs;
            madeAtMs = clockMs();
            madeAtWallMs = wallClockMs();
            takesDeltas = options.Deltas;
            takesDatagrams = options.Datagrams;
            watchdog = new Watchdog(clockMs);
            addresses = new AddressBook(options, lookUp);
        }

        /// <summary>Waits between two attempts. A test passes the time on its own clock.</summary>
        public Action<int> Pause { private get; set; } = Thread.Sleep;

        public double? RoundTripMs
        {
            get { lock (gate) { return roundTripMs; } }
        }

        /// <summary>From sending input until the game may have it.</summary>
        public double InputLagMs
        {
            get { lock (gate) { return (roundTripMs ?? 0) / 2 + inputDelayMs; } }
        }

        public bool UsesDatagrams
        {
            get { lock (gate) { return channel?.UsesDatagrams ?? false; } }
        }

        public long SentCount
        {
            get { lock (gate) { return outgoing.EverAdded; } }
        }

        public bool IsSpectator
        {
            get { lock (gate) { return spectator; } }
        }

        private double NowMs => clockMs();

        /// <summary>The steady clock may stand still while the device sleeps, and the wall clock may be set back.</summary>
        private long AgeMs => (long)Math.Min(Math.Max(NowMs - madeAtMs, wallClockMs() - madeAtWallMs), int.MaxValue);

        private double AwakeMs
        {
            get { lock (gate) { return watchdog.AwakeMs(); } }
        }

        public void Start()
        {
            new Thread(ReadLoop) { IsBackground = true, Name = "fairtick-read" }.Start();
            new Thread(WriteLoop) { IsBackground = true, Name = "fairtick-write" }.Start();
            new Thread(WatchLoop) { IsBackground = true, Name = "fairtick-watch" }.Start();
        }

        /// <summary>Returns the message's number, from 1, or 0 if it is not taken.</summary>
        public long Submit(byte[] message, bool force)
        {
            lock (gate)
            {
                Monitor.PulseAll(gate);
                bool fits = maxMessageBytes <= 0 || message.Length <= maxMessageBytes;
                return !ended && (force || (fits && tickMs > 0 && !spectator)) && outgoing.Add(message, force) ? outgoing.EverAdded : 0;
            }
        }

        /// <summary>As Submit, for a copy of a game's message. The id is 0 where no reply is wanted.</summary>
        public long SubmitForGame(byte[] message, long requestId, long seen)
        {
            // Under the lock, or a move could go out bare just as MatchSuccess comes.
            lock (gate)
            {
                if (Array.IndexOf(turnOpcodes, Table.OpcodeOf(message)) >= 0)
                {
                    return Submit(TableWriter.Message(Opcode.Request, requestId, message, seen), false);
                }
                return Submit(requestId == 0 ? (byte[])message.Clone() : TableWriter.Message(Opcode.Request, requestId, message), false);
            }
        }

        /// <summary>The request must not be sent any more. But messages are counted, so it gives way to one that no game takes.</summary>
        public void Withdraw(long number, long requestId)
        {
            lock (gate)
            {
                outgoing.Replace(number, TableWriter.Message(Opcode.Request, requestId, TableWriter.Message(Opcode.Skipped)));
            }
        }

        public void SetPaused(bool value)
        {
            lock (gate)
            {
                paused = value;
                Submit(TableWriter.Message(value ? Opcode.AppPaused : Opcode.AppResumed), true);
            }
        }

        public double? TickAfter(double aheadMs)
        {
            lock (gate)
            {
                return knownTick < 0 || tickMs == 0 ? (double?)null : knownTick + (NowMs + aheadMs - knownTickAtMs) / tickMs;
            }
        }

        public void DropConnection()
        {
            lock (gate)
            {
                if (channel?.CloseAfterLastWords() != true)
                {
                    attempt?.Dispose();
                }
            }
        }

        public void End()
        {
            lock (gate)
            {
                ended = true;
                DropConnection();
                Monitor.PulseAll(gate);
            }
        }

        /// <summary>Drops a connection that has been silent for too long. Returns false once the session has ended.</summary>
        public bool Watch()
        {
            lock (gate)
            {
                if (attempt?.TakeSignOfLife() == true | channel?.TakeSignOfLife() == true)
                {
                    watchdog.AllowAtLeast(SilenceMs);
                }
                if (watchdog.HasExpired())
                {
                    wentSilent = welcomed;
                    DropConnection();
                }
                return !ended;
            }
        }

        private void WatchLoop()
        {
            while (Watch())
            {
                Thread.Sleep(100);
            }
        }

        private void ReadLoop()
        {
            var jitter = new Random((int)id);
            awaySinceMs = AwakeMs;
            int failures = 0;
            int redirects = 0;
            while (true)
            {
                Exception cause = PlayOneConnection();
                bool wasWelcomed;
                bool redirected;
                lock (gate)
                {
                    if (ended)
                    {
                        return;
                    }
                    wasWelcomed = welcomed;
                    // A server that has gone silent may be frozen or gone, and any other knows where the match is.
                    addresses.Rate(channel?.Connection.Address, welcomed && !wentSilent);
                    wentSilent = false;
                    redirected = addresses.Follow((cause as RejectedException)?.Address, channel?.Connection.Address.Name);
                    welcomed = false;
                    channel = null;
                    attempt = null;
                }
                failures = wasWelcomed ? 0 : Math.Min(failures + 1, 10);
                redirects = (wasWelcomed ? 0 : redirects) + (redirected ? 1 : 0);
                bool atOnce = redirected && redirects <= PromptRedirects;
                bool final = cause is AuthenticationException || (cause as RejectedException)?.Retry == false;
                // A lobby's client that has been in holds its user's place, so it waits for as long as it takes.
                bool isPatient = everWelcomed && options.Stamp != null;
                if (final || (!atOnce && !isPatient && (wasWelcomed ? 0 : AwakeMs - awaySinceMs) >= options.GiveUpAfter.TotalMilliseconds))
                {
                    End();
                    deliver(cause, received);
                    return;
                }
                if (wasWelcomed)
                {
                    deliver(ConnectionEvent.Lost, received);
                    // Only now, because delivering waits for an application that does not poll.
                    awaySinceMs = AwakeMs;
                }
                // Anywhere in the window, so that clients who dropped together do not come back together.
                Pause(atOnce ? 0 : jitter.Next(Math.Min(2000, 100 << failures)));
            }
        }

        /// <summary>Returns why the connection ended.</summary>
        private Exception PlayOneConnection()
        {
            Channel opened = null;
            try
            {
                lock (gate)
                {
                    if (ended)
                    {
                        return null;
                    }
                    attempt = new Attempt(options, addresses);
                    watchdog.Allow(everWelcomed ? ReopeningMs : FirstOpeningMs);
                }
                opened = new Channel(attempt.Open(), takesDatagrams, clockMs);
                byte[] connect;
                lock (gate)
                {
                    channel = opened;
                    watchdog.Allow(SilenceMs);
                    connect = TableWriter.Message(
                        Opcode.Connect, options.UserId, options.MatchId, options.Token, options.Version, (long)options.VersionNumber, null,
                        everWelcomed ? 1L : 0L, id, received, outgoing.EverTransmitted, options.TrackInputs ? 1L : 0L,
                        takesDeltas ? 1L : 0L, takesDatagrams ? 1L : 0L, AgeMs,
                        (long)Math.Max(1, Math.Min(options.GiveUpAfter.TotalMilliseconds, int.MaxValue)),
                        options.WatchReplay ? 1L : 0L, options.Stamp != null ? 1L : 0L, options.Stamp?.Invoke() ?? replayStatus);
                }
                opened.Write(new List<byte[]> { connect });
                while (true)
                {
                    // Only this thread changes the count, so it needs no lock to read it.
                    long before = received;
                    object news = Handle(opened.Read());
                    if (news != null || received != before)
                    {
                        deliver(news, received);
                    }
                }
            }
            catch (BrokenDatagramsException broken)
            {
                takesDatagrams = false;
                Console.Error.WriteLine(broken.Message);
                return broken;
            }
            catch (DamagedDeltaException damage)
            {
                takesDeltas = false;
                Console.Error.WriteLine(damage.Message);
                return damage;
            }
            catch (Exception error)
            {
                bool refusal = error is RejectedException || (opened == null && error is AuthenticationException);
                return refusal ? error : new IOException("The connection failed: " + error.Message, error);
            }
            finally
            {
                DropConnection();
            }
        }

        /// <summary>Returns what the application should hear of this message, if anything.</summary>
        private object Handle(byte[] message)
        {
            short opcode = Table.OpcodeOf(message);
            Table table = opcode == 0 ? default(Table) : Table.Root(message);
            lock (gate)
            {
                switch (opcode)
                {
                    case Opcode.KeepAlive:
                        OnKeepAlive(table);
                        return null;
                    case Opcode.Welcome:
                        return OnWelcome(table);
                    case Opcode.Skipped:
                        received += table.Long(1);
                        return null;
                    case Opcode.Rejected:
                        throw new RejectedException(table);
                    case Opcode.MatchSuccess:
                        tickMs = MatchSuccess.ExactTickMs(table);
                        turnOpcodes = MatchSuccess.TurnOpcodesOf(table);
                        spectator = MatchSuccess.IsForSpectator(table) || options.WatchReplay;
                        nextPingMs = 0;
                        break;
                    case Opcode.ReplayStatus:
                        replayStatus = message;
                        break;
                    // A viewer may yet seek back.
                    case Opcode.MatchOver:
                        if (!options.WatchReplay)
                        {
                            End();
                        }
                        break;
                }
                received++;
                return opcode == 0 ? null : message;
            }
        }

        private ConnectionEvent OnWelcome(Table welcome)
        {
            channel.Connection.Keep();
            bool first = !everWelcomed;
            welcomed = everWelcomed = true;
            nextPingMs = pongDue = 0;
            outgoing.Rewind(welcome.Long(2));
            queuedOffline = !first && outgoing.EverAdded > outgoing.EverTransmitted ? outgoing.EverAdded : 0;
            received = welcome.Long(3);
            maxMessageBytes = welcome.Int(4);
            // A reconnect ends a pause, but the app is still in the background.
            if (paused && !first)
            {
                SetPaused(true);
            }
            Monitor.PulseAll(gate);
            return first ? ConnectionEvent.Connected : welcome.Bool(1) ? ConnectionEvent.Resumed : ConnectionEvent.Resynced;
        }

        private void OnKeepAlive(Table keepAlive)
        {
            outgoing.Acknowledge(keepAlive.Long(2));
            if (!keepAlive.Bool(1))
            {
                // The match is parked, and the server will say when its time is up.
                awaySinceMs = AwakeMs;
            }
            if (keepAlive.Long(3) != 0)
            {
                pongDue = keepAlive.Long(3);
                Monitor.PulseAll(gate);
            }
            if (keepAlive.Long(4) != 0)
            {
                roundTripMs = Math.Max(0, NowMs - (keepAlive.Long(4) + keepAlive.Int(5)) / 1000.0);
                knownTick = keepAlive.Int(6, -1);
                knownTickAtMs = NowMs - roundTripMs.Value / 2 + keepAlive.Int(7) / 1000.0;
                inputDelayMs = keepAlive.Int(8) / 1000.0;
            }
        }

        private void WriteLoop()
        {
            while (true)
            {
                Channel target;
                List<byte[]> due;
                lock (gate)
                {
                    for (due = TakeDue(); due.Count == 0 && !ended; due = TakeDue())
                    {
                        Monitor.Wait(gate, 50);
                    }
                    if (ended)
                    {
                        return;
                    }
                    target = channel;
                }
                try
                {
                    target.Write(due);
                }
                catch (Exception)
                {
                    // The reader meets the same failure, perhaps after a Rejected that says why, and handles it.
                }
            }
        }

        private List<byte[]> TakeDue()
        {
            List<byte[]> due = welcomed ? outgoing.TakeUntransmitted() : new List<byte[]>();
            if (welcomed && queuedOffline != 0)
            {
                // Ahead of them, so that the server knows which messages were made with no link.
                due.Insert(0, TableWriter.Message(Opcode.KeepAlive, 1L, received, 0L, 0L, null, null, null, null, queuedOffline));
                queuedOffline = 0;
            }
            bool pinging = NowMs >= nextPingMs;
            if (welcomed && (pinging || pongDue != 0))
            {
                due.Add(TableWriter.Message(Opcode.KeepAlive, 1L, received, pinging ? (long)(NowMs * 1000) + 1 : 0L, pongDue));
                nextPingMs = pinging ? NowMs + PingMs : nextPingMs;
                pongDue = 0;
            }
            return due;
        }
    }
}
