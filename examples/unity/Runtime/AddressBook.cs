using System;
using System.Linq;
using System.Net;

namespace Fairtick
{
    /// <summary>The addresses of the server's name, the most promising first. Any thread may use it.</summary>
    internal sealed class AddressBook
    {
        private readonly object gate = new object();
        private readonly string host;
        private readonly Func<string, IPAddress[]> lookUp;
        private IPAddress[] known = new IPAddress[0];

        public AddressBook(string host, Func<string, IPAddress[]> lookUp)
        {
            this.host = host;
            this.lookUp = lookUp;
        }

        public IPAddress[] Known
        {
            get { lock (gate) { return known; } }
        }

        public static IPAddress[] LookUp(string host)
        {
            IPAddress literal;
            return IPAddress.TryParse(host.Trim('[', ']'), out literal) ? new[] { literal } : Dns.GetHostAddresses(host);
        }

        /// <summary>Blocks. If it throws, the last answer stands.</summary>
        public void Refresh()
        {
            IPAddress[] found = lookUp(host);
            lock (gate)
            {
                known = found.Length == 0 ? known : known.Intersect(found).Union(found).ToArray();
            }
        }

        /// <summary>An address that let the client in goes first, and one that only took the connection goes last.</summary>
        public void Rate(IPAddress address, bool letIn)
        {
            lock (gate)
            {
                known = known.OrderBy(other => other.Equals(address) != letIn).ToArray();
            }
        }
    }
}
