using System;
using System.Collections.Generic;
using System.Linq;
using System.Net;
using System.Text.RegularExpressions;

namespace Fairtick
{
    /// <summary>The addresses of the servers, the most promising first. Any thread may use it.</summary>
    internal sealed class AddressBook
    {
        private readonly object gate = new object();
        private readonly List<Server> servers;
        private readonly Func<string, IPAddress[]> lookUp;
        private Server moved;
        private bool movedGoesFirst;
        private Address[] known = new Address[0];

        public AddressBook(SyncOptions options, Func<string, IPAddress[]> lookUp)
        {
            this.lookUp = lookUp;
            servers = new List<Server> { new Server { Host = options.Host, Name = options.Host, Port = options.Port } };
            servers.AddRange(options.OtherServers.Select(other =>
                Parse(other) ?? throw new ArgumentException("Another server is like game-3.example.com:10140, not " + other)));
            Follow(options.FirstAddress, options.Host);
        }

        public Address[] Known
        {
            get
            {
                lock (gate)
                {
                    return known;
                }
            }
        }

        public static IPAddress[] LookUp(string host)
        {
            IPAddress literal;
            return IPAddress.TryParse(host.Trim('[', ']'), out literal) ? new[] { literal } : Dns.GetHostAddresses(host);
        }

        /// <summary>Blocks. Where a lookup fails, the last answer stands, and it throws only if there is no address at all.</summary>
        public void Refresh()
        {
            Server[] all;
            lock (gate)
            {
                all = (moved == null ? servers : servers.Prepend(moved)).ToArray();
            }

            Exception failure = null;
            foreach (Server server in all)
            {
                try
                {
                    // A number needs no name server, so none is asked about it until it has been tried.
                    IPAddress number;
                    bool hasFailed = IPAddress.TryParse(server.Host, out number) && server.Found.Length > 0;
                    Take(server, (hasFailed ? Nat64.Reach(number, lookUp) : lookUp(server.Host)).Select(found => new Address(server.Name, new IPEndPoint(found, server.Port))).ToArray());
                }
                catch (Exception thrown)
                {
                    failure = failure ?? thrown;
                }
            }

            if (failure != null && Known.Length == 0)
            {
                throw failure;
            }
        }

        /// <summary>An address that let the client in goes first, and one that only took the connection goes last.</summary>
        public void Rate(Address address, bool letIn)
        {
            lock (gate)
            {
                known = known.OrderBy(other => other.Equals(address) != letIn).ToArray();
            }
        }

        /// <summary>
        /// Has the next attempt begin where a server says that the match is, and returns false if that is no address. A number
        /// has no certificate, so it keeps the name of that server.
        /// </summary>
        public bool Follow(string redirect, string fromName)
        {
            Server target = Parse(redirect);
            if (target == null)
            {
                return false;
            }

            IPAddress literal;
            target.Name = IPAddress.TryParse(target.Host.Trim('[', ']'), out literal) ? fromName : target.Host;
            lock (gate)
            {
                moved = moved?.Host == target.Host && moved.Port == target.Port && moved.Name == target.Name ? moved : target;
                movedGoesFirst = true;
                return true;
            }
        }

        private static Server Parse(string address)
        {
            Match parts = Regex.Match(address ?? "", @"^([A-Za-z0-9_.-]{1,253}|\[[0-9A-Fa-f:.]{2,45}\]):([1-9][0-9]{0,4})\z");
            int port = parts.Success ? int.Parse(parts.Groups[2].Value) : int.MaxValue;
            return port > IPEndPoint.MaxPort ? null : new Server { Host = parts.Groups[1].Value, Name = parts.Groups[1].Value, Port = port };
        }

        private void Take(Server server, Address[] found)
        {
            lock (gate)
            {
                server.Found = found.Length > 0 ? found : server.Found;
                Address[] all = servers.SelectMany(listed => listed.Found).Union(moved?.Found ?? new Address[0]).ToArray();
                known = (server == moved && movedGoesFirst ? found : new Address[0]).Union(known.Intersect(all)).Union(all).ToArray();
                movedGoesFirst &= server != moved;
            }
        }

        /// <summary>A place to connect to, and the name that its certificate must have.</summary>
        public sealed class Address
        {
            public Address(string name, IPEndPoint endPoint)
            {
                Name = name;
                EndPoint = endPoint;
            }

            public string Name { get; }

            public IPEndPoint EndPoint { get; }

            public override bool Equals(object other) => other is Address address && Name == address.Name && EndPoint.Equals(address.EndPoint);

            public override int GetHashCode() => EndPoint.GetHashCode();
        }

        private sealed class Server
        {
            public string Host;
            public string Name;
            public int Port;
            public Address[] Found = new Address[0];
        }
    }
}
