{{- if .Values.keda.enabled }}
{{- $cpu := required "KEDA needs worker.resources.limits.cpu, which sets a worker's slots" .Values.worker.resources.limits.cpu | toString }}
{{- $cores := divf (trimSuffix "m" $cpu) (ternary 1000 1 (hasSuffix "m" $cpu)) }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: { name: worker }
  minReplicaCount: {{ .Values.keda.minWorkers }}
  maxReplicaCount: {{ .Values.keda.maxWorkers }}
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
            - { type: Pods, value: {{ .Values.keda.maxWorkers }}, periodSeconds: 1 }
        scaleDown:
          stabilizationWindowSeconds: 20
  # If the demand cannot be read for a minute, jobs still get a worker.
  fallback: { failureThreshold: 60, replicas: 1, behavior: currentReplicasIfHigher }
  triggers:
    - type: metrics-api
      metadata:
        url: http://coordinator.{{ .Release.Namespace }}.svc:8080/demand
        valueLocation: slots
        targetValue: {{ ceil $cores | quote }} # the slots of one worker, which is its CPU limit
---
{{ include "myrmex.admit" (dict "name" "keda" "to" "coordinator" "namespace" .Values.keda.namespace) }}
{{- end }}
