using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;

namespace Fairtick
{
    /// <summary>Requests that await their replies. Tasks complete on the thread that settles them, outside the lock.</summary>
    internal sealed class OpenRequests
    {
        private const int Most = 2000;

        private readonly Dictionary<long, Open> byId = new Dictionary<long, Open>();

        // Random, because a reply may come to the user's next client.
        private long lastId = BitConverter.ToInt64(Guid.NewGuid().ToByteArray(), 8) | 1;

        /// <summary>The sender gets the request's id, and returns its number among the messages, or 0 if it does not go out.</summary>
        public Task<T> Add<T>(PolledTask<T> answer, Func<byte[], T> read, double deadlineMs, Func<long, long> sender)
        {
            lock (byId)
            {
                long number = byId.Count < Most ? sender(++lastId) : 0;
                if (number > 0)
                {
                    byId[lastId] = new Open
                    {
                        DeadlineMs = deadlineMs,
                        Number = number,
                        Complete = bytes => answer.Complete(() => read(bytes)),
                        Fail = answer.Fail,
                    };
                }
                else
                {
                    answer.Fail(new InvalidOperationException(
                        "The request is not sent: the match is not running, the message is too large, or too many are open"));
                }
            }
            return answer.Task;
        }

        /// <summary>A reply that comes too late is dropped.</summary>
        public void OnReply(Table reply)
        {
            long id = reply.Long(1);
            Open open;
            lock (byId)
            {
                if (!byId.TryGetValue(id, out open))
                {
                    return;
                }
                byId.Remove(id);
            }
            try
            {
                if (reply.Short(2) == 0)
                {
                    open.Complete(reply.Bytes(4));
                }
                else
                {
                    open.Fail(new RefusedException((RefusalReason)reply.Short(2), reply.String(3)));
                }
            }
            catch (Exception unreadable)
            {
                open.Fail(unreadable);
            }
        }

        /// <summary>Each that has timed out is first withdrawn, by its number and its id.</summary>
        public void Expire(double nowMs, Action<long, long> withdraw) => Fail(nowMs, entry =>
        {
            withdraw(entry.Value.Number, entry.Key);
            return new TimeoutException("No reply came in time. The game may have had the request all the same");
        });

        /// <summary>The sender must refuse later requests already.</summary>
        public void FailAll() =>
            Fail(double.PositiveInfinity, entry => new InvalidOperationException("The match ended for this client before the reply came"));

        private void Fail(double dueByMs, Func<KeyValuePair<long, Open>, Exception> error)
        {
            List<KeyValuePair<long, Open>> due;
            lock (byId)
            {
                if (byId.Count == 0)
                {
                    return;
                }
                due = byId.Where(entry => entry.Value.DeadlineMs <= dueByMs).ToList();
                due.ForEach(entry => byId.Remove(entry.Key));
            }
            due.ForEach(entry => entry.Value.Fail(error(entry)));
        }

        private sealed class Open
        {
            public double DeadlineMs;
            public long Number;
            public Action<byte[]> Complete;
            public Action<Exception> Fail;
        }
    }
}
