using System;
using System.Linq;
using System.Net;
using System.Text;

namespace Fairtick
{
    /// <summary>Reads a certificate's subjectAltName extension (RFC 5280, section 4.2.1.6).</summary>
    internal static class AlternativeNames
    {
        private const byte Sequence = 0x30;
        private const byte DnsName = 0x82;
        private const byte IpAddress = 0x87;

        /// <summary>Whether the extension names this host, which is in lower case. A missing or damaged one does not.</summary>
        public static bool Cover(byte[] extension, string host)
        {
            int at = 0;
            byte[] names = extension == null ? null : Content(extension, ref at);
            if (names == null || extension[0] != Sequence)
            {
                return false;
            }
            IPAddress address;
            bool literal = IPAddress.TryParse(host, out address);
            for (at = 0; at < names.Length;)
            {
                byte tag = names[at];
                byte[] name = Content(names, ref at);
                if (name == null)
                {
                    return false;
                }
                if (literal ? tag == IpAddress && name.SequenceEqual(address.GetAddressBytes()) : tag == DnsName && Matches(name, host))
                {
                    return true;
                }
            }
            return false;
        }

        /// <summary>A wildcard stands for the whole first label, and needs two more after it.</summary>
        private static bool Matches(byte[] name, string host)
        {
            string pattern = Encoding.ASCII.GetString(name).ToLowerInvariant();
            int dot = host.IndexOf('.');
            return pattern == host || (dot > 0 && host.LastIndexOf('.') > dot && pattern == "*" + host.Substring(dot));
        }

        /// <summary>Steps over one DER value, and returns what it holds, or null if it does not fit.</summary>
        private static byte[] Content(byte[] bytes, ref int at)
        {
            if (bytes.Length - at < 2)
            {
                return null;
            }
            int first = bytes[at + 1];
            int lengthBytes = first < 0x80 ? 0 : first - 0x80;
            at += 2;
            if (lengthBytes > Math.Min(3, bytes.Length - at))
            {
                return null;
            }
            int length = first < 0x80 ? first : 0;
            for (int i = 0; i < lengthBytes; i++)
            {
                length = length << 8 | bytes[at++];
            }
            if (length > bytes.Length - at)
            {
                return null;
            }
            var content = new byte[length];
            Array.Copy(bytes, at, content, 0, length);
            at += length;
            return content;
        }
    }
}
