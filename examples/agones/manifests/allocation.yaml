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
  counters:
    rooms:
      action: Increment
      amount: 1
  lists:
    matches:
      addValues: [MATCH_ID]
