// The manual's code for the C# client. CI runs it against "examples/run auction".
using dev.fairtick.examples.manual.messages;
using Fairtick;
using Google.FlatBuffers;

string host = "127.0.0.1";
int port = int.Parse(args[0]);
var builder = new FlatBufferBuilder(64);
var seen = new List<object>();
bool isOver = false;

var lobby = new LobbyClient(new SyncOptions { Host = host, Port = port, Token = LobbyClient.GuestToken("Guest"), WithoutTls = true });
lobby.MatchFound += match =>
{
    match.On(Lot.TYPE, lot => Draw(lot));
    match.MatchStarted += start => Play(match);
    match.MatchEnded += over => ShowResult(over);
};
_ = lobby.Queue("quick");

var rival = new LobbyClient(new SyncOptions { Host = host, Port = port, Token = LobbyClient.GuestToken("Rival"), WithoutTls = true });
_ = rival.Queue("quick");
for (; !isOver; Thread.Sleep(5))
{
    Update();
    rival.Poll();
}
Console.WriteLine(string.Join(" ", seen));

void Update() => lobby.Poll();

void Draw(Lot lot) => seen.Add(lot.Price);

void ShowResult(MatchOver over)
{
    seen.Add(over.Outcome);
    isOver = true;
}

async void Play(SyncClient match)
{
    match.Send(Bid.Of(builder, 5));
    Purse purse = await match.Request(Audit.Of(builder), Purse.TYPE, TimeSpan.FromSeconds(5));
    seen.Add(purse.Coins);
    match.Forfeit();
}
