apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: { name: worker }
  minReplicaCount: 0
  maxReplicaCount: 50
  pollingInterval: 5
  cooldownPeriod: 120
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.NAMESPACE.svc.cluster.local:8222
        account: $G
        stream: MYRMEX_TASKS
        # Its lag is the number of slots that queued and running jobs could use.
        consumer: demand
        lagThreshold: "2" # the slots of one worker, which is its CPU limit
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-keda
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: nats }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: keda }
      ports:
        - port: 8222
