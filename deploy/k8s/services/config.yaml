# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum d1f8105b37d4ac69)
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: myrmex
data:
  nats-url: "nats://nats:4222"
  stream-replicas: "3"
