# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum e5d868cbb41464c5)
---
# Myrmex's pods may look up names, and nothing else that another policy does not allow.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: dns-only
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: myrmex }
  policyTypes: [Ingress, Egress]
  egress:
    - ports: # to any address, since node-local caches are not pods
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: to-nats
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: myrmex }
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [coordinator, worker, client] }
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: nats }
      ports:
        - port: 4222
---
# Prometheus. To publish the dashboard, admit your ingress controller too;
# kubectl port-forward needs no rule.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-monitoring
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: myrmex }
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [coordinator, worker] }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: "monitoring" }
      ports:
        - port: 8080
