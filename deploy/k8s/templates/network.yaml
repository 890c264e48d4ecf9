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
    {{- if .Values.nats.existing.url }}
    - ports:
        - port: {{ .Values.nats.existing.port }}
    {{- else }}
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: nats }
      ports:
        - port: 4222
    {{- end }}
---
# Prometheus. To publish the dashboard, admit your ingress controller too;
# kubectl port-forward needs no rule.
{{ include "myrmex.admit" (dict "name" "monitoring" "to" "coordinator, worker" "namespace" .Values.monitoring.namespace) }}
