{{- $nats := .Values.nats -}}
apiVersion: v1
kind: ConfigMap
metadata:
  name: myrmex
data:
  nats-url: {{ $nats.existing.url | default "nats://nats:4222" | quote }}
  stream-replicas: {{ ternary $nats.servers $nats.existing.replicas (empty $nats.existing.url) | quote }}
