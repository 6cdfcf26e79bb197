apiVersion: agones.dev/v1
kind: Fleet
metadata:
  name: score-race
spec:
  replicas: 2
  # Agones never removes an allocated server, and a busy one stays allocated. This label tells
  # those that a rollout or a scale-down no longer wants to drain and shut themselves down.
  allocationOverflow:
    labels:
      fairtick.dev/retire: "true"
  template:
    spec:
      ports:
        - name: game
          protocol: TCP
          containerPort: 10140
      # SIGTERM hands the matches over. With the default, Never, a node could not be drained.
      eviction:
        safe: Always
      health:
        initialDelaySeconds: 20
        periodSeconds: 5
        failureThreshold: 3
      # The counter is the capacity. The list says which match holds each slot.
      counters:
        rooms:
          count: 0
          capacity: 500
      lists:
        matches:
          capacity: 1000
      template:
        metadata:
          labels:
            app: score-race
        spec:
          # Above --join-seconds plus --drain-seconds, with a minute for the results.
          terminationGracePeriodSeconds: 150
          securityContext:
            runAsNonRoot: true
          containers:
            - name: score-race
              image: fairtick-score-race
              args:
                - --host=0.0.0.0
                - --cert=/tls/tls.crt
                - --key=/tls/tls.key
                - --admin-port=10142
                - --drain-seconds=30
              env:
                - name: TICKET_SECRET
                  valueFrom:
                    secretKeyRef:
                      name: score-race-tickets
                      key: secret
                - name: DATABASE_URL
                  valueFrom:
                    secretKeyRef:
                      name: score-race-database
                      key: url
              # Keeps a server that drains, or has lost the database, out of service.yaml. Its own port stays open.
              readinessProbe:
                httpGet:
                  path: /readyz
                  port: 10142
                periodSeconds: 1
              resources:
                requests:
                  cpu: "1"
                  memory: 512Mi
                limits:
                  memory: 512Mi
              securityContext:
                allowPrivilegeEscalation: false
                capabilities:
                  drop: [ALL]
              volumeMounts:
                - name: tls
                  mountPath: /tls
                  readOnly: true
          volumes:
            - name: tls
              secret:
                secretName: score-race-tls
