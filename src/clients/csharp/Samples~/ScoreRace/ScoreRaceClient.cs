using dev.fairtick.examples.scorerace.messages;
using Fairtick;
using FlatBuffers;
using UnityEngine;

/// <summary>Plays score-race: each click adds a point. It needs the generated C# of score_race.fbs and its runtime.</summary>
public sealed class ScoreRaceClient : MonoBehaviour
{
    public string host = "127.0.0.1";
    public string pinnedKey = "";
    public string matchId = "match-1";
    public long userId = 1;
    public string token = "";

    private readonly FlatBufferBuilder builder = new FlatBufferBuilder(64);
    private SyncClient client;

    private void Start()
    {
        client = new SyncClient(new SyncOptions
        {
            Host = host,
            PinnedKeys = new[] { pinnedKey },
            MatchId = matchId,
            UserId = userId,
            Token = token,
        });
        client.On(GameState.TYPE, state => Debug.Log("Score: " + state.PlayerScore));
        client.MatchEnded += over => Debug.Log(over.Outcome + ": " + over.PlayerScore + " to " + over.OpponentScore);
        client.Failed += Debug.LogException;
        client.HandlerFailed += Debug.LogException;
    }

    private void Update()
    {
        client.Poll();
        if (Input.GetMouseButtonDown(0))
        {
            client.Send(PlayerInput.Of(builder, 1));
        }
    }

    private void OnApplicationPause(bool paused)
    {
        if (paused)
        {
            client?.Pause();
        }
        else
        {
            client?.Resume();
        }
    }

    private void OnDestroy() => client?.Dispose();
}
