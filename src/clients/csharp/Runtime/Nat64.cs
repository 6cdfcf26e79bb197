using System;
using System.Linq;
using System.Net;
using System.Net.Sockets;

namespace Fairtick
{
    /// <summary>On a network that has only IPv6, an IPv4 number is reached at an address that embeds it: see RFC 7050 and RFC 6052.</summary>
    internal static class Nat64
    {
        // This byte of an address is passed over.
        private const int Reserved = 8;

        private static readonly byte[] WellKnown = { 192, 0, 0, 170 };
        private static readonly int[] PrefixBytes = { 12, 8, 7, 6, 5, 4 };

        /// <summary>The addresses of a number, with the one first that this network's gateway has for it. It may block.</summary>
        public static IPAddress[] Reach(IPAddress number, Func<string, IPAddress[]> lookUp)
        {
            if (number.AddressFamily != AddressFamily.InterNetwork || IPAddress.IsLoopback(number))
            {
                return new[] { number };
            }
            return (from example in lookUp("ipv4only.arpa")
                    let bytes = example.GetAddressBytes()
                    from at in PrefixBytes
                    where bytes.Length > WellKnown.Length && bytes.SequenceEqual(Embed(bytes, at, WellKnown))
                    select new IPAddress(Embed(bytes, at, number.GetAddressBytes()))).Take(1).Concat(new[] { number }).ToArray();
        }

        private static byte[] Embed(byte[] example, int at, byte[] number)
        {
            var bytes = new byte[example.Length];
            Array.Copy(example, bytes, at);
            for (int i = 0; i < number.Length; i++)
            {
                bytes[at + i + (at <= Reserved && at + i >= Reserved ? 1 : 0)] = number[i];
            }
            return bytes;
        }
    }
}
