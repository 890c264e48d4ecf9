# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum 5e5b7b2533858bcb)
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-keda
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: myrmex }
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [coordinator] }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: "keda" }
      ports:
        - port: 8080
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: { name: worker }
  minReplicaCount: 0
  maxReplicaCount: 50
  # KEDA starts the first worker and stops the last ones. The rest is up to
  # Kubernetes' own autoscaler, which looks every 15 s.
  pollingInterval: 1
  cooldownPeriod: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleUp:
          stabilizationWindowSeconds: 0
          policies:
            - { type: Pods, value: 50, periodSeconds: 1 }
        scaleDown:
          stabilizationWindowSeconds: 20
  # If the demand cannot be read for a minute, jobs still get a worker.
  fallback: { failureThreshold: 60, replicas: 1, behavior: currentReplicasIfHigher }
  triggers:
    - type: metrics-api
      metadata:
        url: http://coordinator.myrmex.svc:8080/demand
        valueLocation: slots
        targetValue: "2" # the slots of one worker, which is its CPU limit
