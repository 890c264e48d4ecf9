apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  {{- if and .Values.worker.replicas (not .Values.keda.enabled) }}
  replicas: {{ .Values.worker.replicas }}
  {{- else }}
  # No replicas here, so that an upgrade keeps what kubectl scale or KEDA chose.
  {{- end }}
  selector:
    matchLabels: { app.kubernetes.io/name: worker }
  template:
    {{- include "myrmex.service" (dict "all" .Values.AsMap "name" "worker") | nindent 4 }}
---
{{ include "myrmex.budget" (dict "name" "worker" "unavailable" "25%" "unhealthy" "AlwaysAllow") }}
