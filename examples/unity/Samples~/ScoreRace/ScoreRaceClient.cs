using dev.fairtick.examples.scorerace.messages;
using Fairtick;
using FlatBuffers;
using UnityEngine;

/// <summary>Plays score-race: each click adds a point. It needs the generated C# of score_race.fbs and its runtime.</summary>
public sealed class ScoreRaceClient : MonoBehaviour
{
    private const short PlayerInputOpcode = 13;
    private const short GameStateOpcode = 14;

    public string host = "127.0.0.1";
    public string pinnedKey = "";
    public string matchId = "match-1";
    public long userId = 1;
    public string token = "";

    private readonly FlatBufferBuilder builder = new FlatBufferBuilder(64) { ForceDefaults = true };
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
        client.MessageReceived += (opcode, bytes) =>
        {
            if (opcode == GameStateOpcode)
            {
                Debug.Log("Score: " + GameState.GetRootAsGameState(new ByteBuffer(bytes)).PlayerScore);
            }
        };
        client.MatchEnded += over => Debug.Log(over.Outcome + ": " + over.PlayerScore + " to " + over.OpponentScore);
        client.Failed += Debug.LogException;
        client.HandlerFailed += Debug.LogException;
    }

    private void Update()
    {
        client.Poll();
        if (Input.GetMouseButtonDown(0))
        {
            builder.Clear();
            builder.Finish(PlayerInput.CreatePlayerInput(builder, PlayerInputOpcode, 1).Value);
            client.Send(builder.SizedByteArray());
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
