using System;
using System.Collections.Generic;

namespace Fairtick
{
    /// <summary>
    /// A player's own part of the game, as it will be once the server has all their input. Own input shows at once, and
    /// each state from the server corrects it. The client needs <see cref="SyncOptions.TrackInputs"/>.
    /// It can be kept for the next match. Safe for any thread.
    /// </summary>
    public sealed class Prediction<TState, TInput>
    {
        private const int MostPending = 2000;

        private readonly object gate = new object();
        private readonly Queue<KeyValuePair<long, TInput>> pending = new Queue<KeyValuePair<long, TInput>>();
        private readonly Func<TState, TInput, TState> step;
        private TState predicted;

        // The numbers of pending input are this client's.
        private SyncClient counting;

        /// <summary>The step does to a state what the server's handler does for one input, but never in place.</summary>
        public Prediction(TState initial, Func<TState, TInput, TState> step)
        {
            this.step = step ?? throw new ArgumentNullException(nameof(step));
            predicted = initial;
        }

        /// <summary>The state to draw.</summary>
        public TState State
        {
            get { lock (gate) { return predicted; } }
        }

        /// <summary>Sends the message, and applies the input that it carries. Returns false, and does neither, where a Send would.</summary>
        public bool Send(SyncClient client, byte[] message, TInput input)
        {
            lock (gate)
            {
                Follow(client);
                long number = pending.Count < MostPending ? client.SendNumbered(message) : 0;
                if (number > 0)
                {
                    pending.Enqueue(new KeyValuePair<long, TInput>(number, input));
                    predicted = step(predicted, input);
                }
                return number > 0;
            }
        }

        /// <summary>Starts again from the server's state, with the input that it does not include. Call it in that state's handler.</summary>
        public void Correct(SyncClient client, TState fromServer)
        {
            lock (gate)
            {
                Follow(client);
                long applied = client.AppliedCount;
                while (pending.Count > 0 && pending.Peek().Key <= applied)
                {
                    pending.Dequeue();
                }
                predicted = fromServer;
                foreach (KeyValuePair<long, TInput> next in pending)
                {
                    predicted = step(predicted, next.Value);
                }
            }
        }

        private void Follow(SyncClient client)
        {
            client.RequireTracking();
            if (client != counting)
            {
                counting = client;
                pending.Clear();
            }
        }
    }
}
