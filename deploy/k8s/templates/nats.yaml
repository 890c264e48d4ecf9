{{- $nats := .Values.nats }}
{{- if not $nats.existing.url }}
{{- $config := printf "/etc/nats/%s.conf" (eq (int $nats.servers) 1 | ternary "server" "cluster") }}
{{- with lookup "apps/v1" "StatefulSet" .Release.Namespace "nats" }}
{{- if not (has $config (first .spec.template.spec.containers).args) }}
{{- fail "nats.servers cannot change, since the stored jobs would be lost; keep it, or install in another namespace" }}
{{- end }}
{{- end }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nats
spec:
  replicas: {{ $nats.servers }}
  serviceName: nats-headless
  podManagementPolicy: Parallel # no server is healthy until it has met another
  selector:
    matchLabels: { app.kubernetes.io/name: nats }
  template:
    metadata:
      labels: { app.kubernetes.io/name: nats, app.kubernetes.io/part-of: myrmex }
      {{- if not $nats.configMap }}
      annotations: # so that a new configuration restarts the servers
        checksum/config: {{ list (include "myrmex.natsFiles" .) .Values.secret.values | toJson | sha256sum | quote }}
      {{- end }}
    spec:
      terminationGracePeriodSeconds: 60
      {{- include "myrmex.pod" (dict "all" .Values "own" $nats) | nindent 6 }}
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
      {{- include "myrmex.spread" "nats" | nindent 6 }}
      containers:
        - name: nats
          image: {{ quote $nats.image }}
          args: [--config, {{ $config }}]
          env:
            - name: SERVER_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            - name: GOMEMLIMIT
              value: {{ include "myrmex.share" (dict "size" $nats.resources.limits.memory "percent" 80) }}MiB
            - name: COORDINATOR_SECRET
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: coordinator-password } }
            - name: WORKER_SECRET
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: worker-password } }
            - name: CLIENT_SECRET
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: client-password } }
            - name: ROUTE_SECRET
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: route-password } }
            # NATS parses a variable as configuration, where a bare 4e2f is a bad number.
            - { name: COORDINATOR_PASSWORD, value: '"$(COORDINATOR_SECRET)"' }
            - { name: WORKER_PASSWORD, value: '"$(WORKER_SECRET)"' }
            - { name: CLIENT_PASSWORD, value: '"$(CLIENT_SECRET)"' }
            - { name: ROUTE_PASSWORD, value: '"$(ROUTE_SECRET)"' }
            - name: ROUTES
              value: >-
                ["nats://route:$(ROUTE_SECRET)@nats-0.nats-headless:6222",
                "nats://route:$(ROUTE_SECRET)@nats-1.nats-headless:6222",
                "nats://route:$(ROUTE_SECRET)@nats-2.nats-headless:6222"]
          ports:
            - { name: client, containerPort: 4222 }
            - { name: route, containerPort: 6222 }
            - { name: monitor, containerPort: 8222 }
          # Start-up waits until the streams have caught up, which paces a rolling update.
          startupProbe:
            httpGet: { path: /healthz, port: monitor }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 180
          readinessProbe:
            httpGet: { path: "/healthz?js-server-only=true", port: monitor }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: "/healthz?js-enabled-only=true", port: monitor }
            periodSeconds: 30
            timeoutSeconds: 5
          lifecycle:
            preStop: # lame duck mode: hand over leadership, then send the clients away
              exec: { command: [/nats-server, --signal, ldm=1] }
          {{- include "myrmex.confined" $nats | nindent 10 }}
          volumeMounts:
            - { name: config, mountPath: /etc/nats, readOnly: true }
            - { name: data, mountPath: /data }
      volumes:
        - name: config
          configMap: { name: {{ $nats.configMap | default "nats" | quote }} }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $nats.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: { storage: {{ $nats.storage }} }
---
apiVersion: v1
kind: Service
metadata:
  name: nats
spec:
  selector: { app.kubernetes.io/name: nats }
  ports:
    - { name: client, port: 4222, targetPort: client }
---
apiVersion: v1
kind: Service
metadata:
  name: nats-headless
spec:
  clusterIP: None
  publishNotReadyAddresses: true # servers must find each other to become ready
  selector: { app.kubernetes.io/name: nats }
  ports:
    - { name: route, port: 6222, targetPort: route }
    - { name: monitor, port: 8222, targetPort: monitor }
---
{{ include "myrmex.budget" (dict "name" "nats" "unavailable" 1 "unhealthy" "IfHealthyBudget") }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nats
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: nats }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [coordinator, worker, client] }
      ports:
        - port: 4222
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: nats }
      ports:
        - port: 6222
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: nats }
      ports:
        - port: 6222
{{- if not $nats.configMap }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: nats
data:
  {{- include "myrmex.natsFiles" . | nindent 2 }}
{{- end }}
{{- end }}
