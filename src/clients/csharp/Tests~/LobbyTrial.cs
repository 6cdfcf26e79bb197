using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Fairtick;
using static Check;

/// <summary>The client's side of LobbyTrialTest, which passes the server's port, and restarts the server when it is asked to.</summary>
internal static class LobbyTrial
{
    private static readonly List<Guest> Guests = new List<Guest>();

    public static void Play(int port)
    {
        string token = LobbyClient.GuestToken("<b>é");
        var one = new Guest(port, token);
        var two = new Guest(port, LobbyClient.GuestToken("two"));
        Require(ReasonOf(one.Lobby.Queue("none")) == LobbyReason.NotFound, "a refusal has its reason");
        Await(one.Lobby.Queue("duel"));
        Until(() => two.Lobby.Status?.Queues[0].Waiting == 1);
        Require(Await(one.Lobby.Cancel()) == null, "a cancel wins");

        Await(Task.WhenAll(one.Lobby.Queue("duel"), two.Lobby.Queue("duel")));
        Until(() => one.Lobby.Status.State == LobbyState.Offered && two.Lobby.Status.State == LobbyState.Offered);
        Require(one.Lobby.Status.AcceptWithin > TimeSpan.Zero, "an offer has its time");
        Await(Task.WhenAll(one.Lobby.Accept(), two.Lobby.Accept()));
        Until(() => one.Started == 1 && two.Started == 1);
        Require(Await(one.Lobby.Cancel()) == one.Match, "a late cancel gives the match");
        SyncClient closed = one.Match;
        closed.Dispose();
        Require(Await(one.Lobby.Cancel()) == one.Match && one.Match != closed, "a match that was closed is handed over again");
        Task blocked = one.Lobby.ListRooms();
        Require(Task.Run(() => blocked.Wait(1)).Result == false, "another thread may wait");
        try
        {
            blocked.Wait();
        }
        catch (AggregateException)
        {
            // It is looked at below.
        }
        Require(blocked.Exception?.InnerException is InvalidOperationException, "the polling thread cannot wait");
        one.Lobby.Dispose();
        one.Match.Dispose();
        one = new Guest(port, token);
        Until(() => one.Started == 1);
        Require(one.Match.MatchId == two.Match.MatchId, "a new client is led back");
        Finish(one, two, 1);

        string code = Await(one.Lobby.CreateRoom("", "Open to all")).Code;
        Require(Await(two.Lobby.ListRooms()).Single().Code == code, "the room is listed");
        Require(Await(two.Lobby.JoinRoom(code.ToLowerInvariant())).Members[0].Name == "<b>é", "names are whole");
        Await(one.Lobby.Ready());
        Console.WriteLine("restart");
        Until(() => one.HasResynced && two.HasResynced);
        Await(two.Lobby.Ready());
        Until(() => one.Started == 2 && two.Started == 2);
        Finish(one, two, 2);
        Require(two.Lobby.Status.Room.Code == code, "the room has outlived its server");
        Await(one.Lobby.Kick(two.Lobby.Status.UserId));
        Until(() => two.Notice?.Reason == LobbyReason.Kicked && two.Lobby.Status.Room == null);
        Await(one.Lobby.LeaveRoom());
        Require(ReasonOf(one.Lobby.PickTeam(1)) == LobbyReason.NotFound, "there is no room");
    }

    private static void Finish(Guest one, Guest two, int count)
    {
        one.Match.Forfeit();
        Until(() => new[] { one, two }.All(guest => guest.Ended == count && guest.Lobby.Status.State == LobbyState.Idle));
    }

    private static LobbyReason ReasonOf(Task request)
    {
        Until(() => request.IsCompleted);
        return ((LobbyException)request.Exception.InnerException).Reason;
    }

    private static T Await<T>(Task<T> request)
    {
        Await((Task)request);
        return request.Result;
    }

    private static void Await(Task request)
    {
        Until(() => request.IsCompleted);
        request.Wait();
    }

    private static void Until(Func<bool> condition)
    {
        while (!condition())
        {
            Guests.ForEach(guest => guest.Lobby.Poll());
            Thread.Sleep(1);
        }
    }

    private sealed class Guest
    {
        public readonly LobbyClient Lobby;
        public SyncClient Match;
        public LobbyException Notice;
        public bool HasResynced;
        public int Started;
        public int Ended;

        public Guest(int port, string token)
        {
            Lobby = new LobbyClient(new SyncOptions { Host = "127.0.0.1", Port = port, WithoutTls = true, Token = token });
            Lobby.Failed += error => { throw error; };
            Lobby.NoticeReceived += notice => Notice = notice;
            Lobby.ConnectionChanged += change => HasResynced |= change == ConnectionEvent.Resynced;
            Lobby.MatchFound += match =>
            {
                Match = match;
                match.MatchStarted += start => Started++;
                match.MatchEnded += over => Ended++;
            };
            Guests.Add(this);
        }
    }
}
