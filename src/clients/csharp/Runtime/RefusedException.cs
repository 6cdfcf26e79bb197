using System;

namespace Fairtick
{
    /// <summary>What a request fails with when the game did not take it. The message is the game's reason, if it gave one.</summary>
    public sealed class RefusedException : Exception
    {
        internal RefusedException(RefusalReason reason, string text)
            : base(text.Length > 0 ? text : reason.ToString())
        {
            Reason = reason;
        }

        public RefusalReason Reason { get; }
    }
}
