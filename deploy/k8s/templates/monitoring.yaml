{{- if .Values.monitoring.enabled }}
{{- $here := printf "{namespace=%q}" .Release.Namespace }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: myrmex
  labels: {{ toJson .Values.monitoring.labels }}
spec:
  selector:
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [coordinator, worker] }
  podMetricsEndpoints:
    - port: http
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: myrmex
  labels: {{ toJson .Values.monitoring.labels }}
spec:
  groups:
    - name: myrmex
      rules:
        - alert: MyrmexHasNoLeader
          # Only a leader that reaches NATS has this gauge.
          expr: absent(myrmex_demand_slots{{ $here }})
          for: 2m
          labels: { severity: critical }
          annotations: { summary: "No coordinator leads and reaches NATS, so no job runs." }
        - alert: MyrmexHasNoWorkers
          expr: max by (namespace) (myrmex_demand_slots{{ $here }}) > 0 and max by (namespace) (myrmex_slots{{ $here }}) == 0
          for: 10m
          labels: { severity: critical }
          annotations: { summary: "Jobs wait, and no worker can run them." }
        - alert: MyrmexStoreFills
          expr: min by (namespace) (myrmex_store_room_bytes{{ $here }} / myrmex_store_capacity_bytes{{ $here }}) < 0.1
          for: 5m
          labels: { severity: warning }
          annotations: { summary: "New jobs will soon be refused. Delete old ones, or enlarge the store." }
        - alert: MyrmexHasIdleReleases
          expr: max by (namespace) (myrmex_workers_of_other_releases{{ $here }}) > 0
          for: 15m
          labels: { severity: warning }
          annotations: { summary: "Workers of another release than the coordinator's get no job." }
        - alert: MyrmexTasksFail
          expr: sum by (namespace) (rate(myrmex_worker_task_failures_total{{ $here }}[5m])) > 0
          for: 15m
          labels: { severity: warning }
          annotations: { summary: "Tasks keep failing. The workers' logs say why." }
{{- end }}
