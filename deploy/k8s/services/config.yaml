# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum b34ce3c4be146a1e)
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: myrmex
data:
  nats-url: "nats://nats:4222"
  stream-replicas: "3"
