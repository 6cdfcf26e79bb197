using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Threading;

namespace Fairtick
{
    /// <summary>
    /// One try at reaching the server. It looks the name up, races the addresses, and keeps the first connection that is
    /// ready for Connect. It has threads of its own, because the game may keep the pool busy.
    /// </summary>
    internal sealed class Attempt : IDisposable
    {
        private const int ConnectHeadStartMs = 250;

        // A server that is slow to shake hands may be in a burst, which a second handshake would make worse.
        private const int HandshakeHeadStartMs = 2000;
        private const int LookUpPatienceMs = 1000;

        private readonly object gate = new object();
        private readonly List<Connection> candidates = new List<Connection>();
        private readonly SyncOptions options;
        private readonly AddressBook addresses;
        private Connection winner;
        private Exception failure;
        private bool lookedUp;
        private bool closed;

        public Attempt(SyncOptions options, AddressBook addresses)
        {
            this.options = options;
            this.addresses = addresses;
        }

        private bool Decided => closed || winner != null;

        /// <summary>Blocks until there is a connection, every address has failed, or the attempt is disposed.</summary>
        public Connection Open()
        {
            lock (gate)
            {
                Spawn(LookUp);
                WaitUntil(() => lookedUp, LookUpPatienceMs);
                WaitUntil(() => lookedUp || addresses.Known.Length > 0, int.MaxValue);
                foreach (AddressBook.Address address in addresses.Known)
                {
                    if (!Decided)
                    {
                        Enter(address);
                    }
                }
                WaitUntil(() => candidates.Count == 0, int.MaxValue);
                if (winner == null || closed)
                {
                    throw failure ?? new IOException("The server did not answer");
                }
                return winner;
            }
        }

        /// <summary>Whether bytes have come since the last call, or wait to be read.</summary>
        public bool TakeSignOfLife()
        {
            lock (gate)
            {
                return candidates.FindAll(candidate => candidate.TakeSignOfLife()).Count > 0;
            }
        }

        public void Dispose()
        {
            lock (gate)
            {
                closed = true;
                candidates.ForEach(candidate => candidate.Dispose());
                Monitor.PulseAll(gate);
            }
        }

        private static void Spawn(ThreadStart work) => new Thread(work) { IsBackground = true, Name = "fairtick-connect" }.Start();

        private void LookUp()
        {
            Exception error = null;
            try
            {
                addresses.Refresh();
            }
            catch (Exception thrown)
            {
                error = thrown;
            }
            lock (gate)
            {
                failure = failure ?? error;
                lookedUp = true;
                Monitor.PulseAll(gate);
            }
        }

        /// <summary>Starts on one address, and returns when the next should start.</summary>
        private void Enter(AddressBook.Address address)
        {
            Connection candidate;
            try
            {
                candidate = new Connection(address);
            }
            catch (SocketException unsupportedFamily)
            {
                failure = failure ?? unsupportedFamily;
                return;
            }
            candidates.Add(candidate);
            Spawn(() => Race(candidate));
            WaitUntil(() => !candidates.Contains(candidate), ConnectHeadStartMs);
            WaitUntil(() => !candidates.Contains(candidate) || !candidate.Reached, HandshakeHeadStartMs);
        }

        private void Race(Connection candidate)
        {
            Exception error = null;
            try
            {
                candidate.Open(options);
            }
            catch (Exception thrown)
            {
                // Only a refused certificate is final, though a handshake that is cut short throws the same type.
                error = candidate.Untrusted
                    ? new AuthenticationException("The server's certificate is not trusted, or its key is not pinned", thrown)
                    : (Exception)new IOException(thrown.Message, thrown);
            }
            lock (gate)
            {
                if (error == null && !Decided)
                {
                    winner = candidate;
                    candidates.FindAll(other => other != winner).ForEach(other => other.Dispose());
                }
                else
                {
                    failure = failure is AuthenticationException ? failure : error;
                    candidates.Remove(candidate);
                    candidate.Dispose();
                }
                Monitor.PulseAll(gate);
            }
        }

        private void WaitUntil(Func<bool> condition, int mostMs)
        {
            var waited = Stopwatch.StartNew();
            for (long left = mostMs; left > 0 && !Decided && !condition(); left = mostMs - waited.ElapsedMilliseconds)
            {
                Monitor.Wait(gate, (int)left);
            }
        }
    }
}
