using System;

namespace Fairtick
{
    /// <summary>The server's refusal.</summary>
    public sealed class RejectedException : Exception
    {
        internal RejectedException(Table rejected)
            : base((RejectReason)rejected.Short(1) + ": " + rejected.String(2))
        {
            Reason = (RejectReason)rejected.Short(1);
            Retry = rejected.Bool(3);
            Address = rejected.String(4);
        }

        public RejectReason Reason { get; }

        /// <summary>Whether connecting again later may succeed.</summary>
        public bool Retry { get; }

        internal string Address { get; }
    }
}
