apiVersion: apps/v1
kind: Deployment
metadata:
  name: coordinator
spec:
  replicas: {{ .Values.coordinator.replicas }}
  # An old coordinator stops only when a new one is ready, which stands by until no old one is left.
  strategy:
    type: RollingUpdate
    rollingUpdate: { maxUnavailable: 0, maxSurge: 100% }
  selector:
    matchLabels: { app.kubernetes.io/name: coordinator }
  template:
    {{- include "myrmex.service" (dict "all" .Values.AsMap "name" "coordinator") | nindent 4 }}
---
apiVersion: v1
kind: Service
metadata:
  name: coordinator
spec:
  selector: { app.kubernetes.io/name: coordinator }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
{{ include "myrmex.budget" (dict "name" "coordinator" "unavailable" 1 "unhealthy" "AlwaysAllow") }}
