apiVersion: autoscaling.agones.dev/v1
kind: FleetAutoscaler
metadata:
  name: score-race
spec:
  fleetName: score-race
  policy:
    type: Counter
    counter:
      key: rooms
      # Enough free rooms to lose a whole server.
      bufferSize: 600
      minCapacity: 1000
      maxCapacity: 20000
