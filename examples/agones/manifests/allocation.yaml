# The matchmaker sends this once per match, with the match's id in place of MATCH_ID.
apiVersion: allocation.agones.dev/v1
kind: GameServerAllocation
spec:
  # Servers that are in use fill up before a fresh one is taken.
  selectors:
    - gameServerState: Allocated
      matchLabels:
        agones.dev/fleet: score-race
      matchExpressions:
        - { key: agones.dev/sdk-draining, operator: DoesNotExist }
        - { key: fairtick.dev/retire, operator: DoesNotExist }
      counters:
        rooms:
          minAvailable: 1
    - gameServerState: Ready
      matchLabels:
        agones.dev/fleet: score-race
      matchExpressions:
        - { key: agones.dev/sdk-draining, operator: DoesNotExist }
      counters:
        rooms:
          minAvailable: 1
    # The last resort, while a rollout's new servers start. A retired server has no rooms, so its
    # list is the bound: 501 free places of 1000 mean fewer than 500 matches.
    - gameServerState: Allocated
      matchLabels:
        agones.dev/fleet: score-race
      matchExpressions:
        - { key: agones.dev/sdk-draining, operator: DoesNotExist }
        - { key: fairtick.dev/retire, operator: Exists }
      lists:
        matches:
          minAvailable: 501
  counters:
    rooms:
      action: Increment
      amount: 1
  lists:
    matches:
      addValues: [MATCH_ID]
