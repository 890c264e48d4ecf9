{{/* What every pod's specification starts with. It takes the values and one part of them. */}}
{{- define "myrmex.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
{{- with .all.imagePullSecrets }}
imagePullSecrets: {{ toJson . }}
{{- end }}
{{- with .own.nodeSelector }}
nodeSelector: {{ toJson . }}
{{- end }}
{{- with .own.tolerations }}
tolerations: {{ toJson . }}
{{- end }}
securityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  seccompProfile: { type: RuntimeDefault }
{{- end }}

{{- define "myrmex.confined" -}}
resources:
  {{- toYaml .resources | nindent 2 }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
{{- end }}

{{- define "myrmex.spread" -}}
topologySpreadConstraints:
  - topologyKey: kubernetes.io/hostname
    maxSkew: 1
    whenUnsatisfiable: ScheduleAnyway
    labelSelector:
      matchLabels: { app.kubernetes.io/name: {{ . }} }
{{- end }}

{{/* The pod template of the coordinator or the worker. */}}
{{- define "myrmex.service" -}}
{{- $own := get .all .name -}}
metadata:
  labels: { app.kubernetes.io/name: {{ .name }}, app.kubernetes.io/part-of: myrmex }
  annotations:
    prometheus.io/scrape: "true"
    prometheus.io/port: "8080"
    {{- if or .all.secret.values .all.nats.existing.url }}
    checksum/settings: {{ list .all.secret.values .all.nats.existing | toJson | sha256sum | quote }} # so that new ones restart the pods
    {{- end }}
spec:
  terminationGracePeriodSeconds: 30
  {{- include "myrmex.pod" (dict "all" .all "own" $own) | nindent 2 }}
  {{- if eq .name "coordinator" }}
  {{- include "myrmex.spread" .name | nindent 2 }}
  {{- end }}
  containers:
    - name: {{ .name }}
      image: {{ required "say which image you pushed, as in --set image=registry.example.com/myrmex:v1" .all.image | quote }}
      command: [{{ .name }}]
      args: {{ concat (list "--http=0.0.0.0:8080" "--log-json" "--drain-time=20s") $own.args | toJson }}
      env:
        - name: MYRMEX_NATS
          valueFrom: { configMapKeyRef: { name: myrmex, key: nats-url } }
        - name: MYRMEX_NATS_USER
          value: {{ .name }}
        - name: MYRMEX_NATS_PASSWORD
          valueFrom: { secretKeyRef: { name: myrmex-credentials, key: {{ .name }}-password } }
        {{- if eq .name "coordinator" }}
        - name: MYRMEX_REPLICAS
          valueFrom: { configMapKeyRef: { name: myrmex, key: stream-replicas } }
        - name: MYRMEX_HTTP_TOKEN
          valueFrom: { secretKeyRef: { name: myrmex-credentials, key: dashboard-token } }
        {{- with .all.retain }}
        - { name: MYRMEX_RETAIN, value: {{ quote . }} }
        {{- end }}
        {{- end }}
      ports:
        - { name: http, containerPort: 8080 }
      readinessProbe:
        httpGet: { path: /readyz, port: http }
        periodSeconds: 5
        timeoutSeconds: 5
      livenessProbe:
        httpGet: { path: /healthz, port: http }
        timeoutSeconds: 5
        failureThreshold: 6
      {{- include "myrmex.confined" $own | nindent 6 }}
      {{- with $own.volumeMounts }}
      volumeMounts: {{ toJson . }}
      {{- end }}
  {{- with $own.volumes }}
  volumes: {{ toJson . }}
  {{- end }}
{{- end }}

{{- define "myrmex.budget" -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ .name }}
spec:
  maxUnavailable: {{ .unavailable }}
  unhealthyPodEvictionPolicy: {{ .unhealthy }}
  selector:
    matchLabels: { app.kubernetes.io/name: {{ .name }} }
{{- end }}

{{/* Lets a namespace reach port 8080 of some of our pods. */}}
{{- define "myrmex.admit" -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-{{ .name }}
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: myrmex }
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [{{ .to }}] }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: {{ quote .namespace }} }
      ports:
        - port: 8080
{{- end }}

{{/* A percentage of a size such as 2Gi, in MiB. */}}
{{- define "myrmex.share" -}}
{{- $unit := get (dict "Mi" 1 "Gi" 1024 "Ti" 1048576) (trunc -2 .size) -}}
{{- div (mul (regexFind "[0-9]+" .size | atoi) $unit .percent) 100 -}}
{{- end }}

{{/* The files of nats/, with the stores sized to the volume and the memory. */}}
{{- define "myrmex.natsFiles" -}}
{{- $disk := include "myrmex.share" (dict "size" .Values.nats.storage "percent" 90) -}}
{{- $memory := include "myrmex.share" (dict "size" .Values.nats.resources.limits.memory "percent" 25) -}}
{{- $files := (.Files.Glob "nats/*.conf").AsConfig -}}
{{- $files = regexReplaceAllLiteral `max_file_store: \w+` $files (printf "max_file_store: %sMB" $disk) -}}
{{- regexReplaceAllLiteral `max_memory_store: \w+` $files (printf "max_memory_store: %sMB" $memory) -}}
{{- end }}
