# The clients' second address. Any server behind it says where a match is, or adopts it.
apiVersion: v1
kind: Service
metadata:
  name: score-race
spec:
  type: LoadBalancer
  selector:
    app: score-race
  ports:
    - name: game
      protocol: TCP
      port: 10140
