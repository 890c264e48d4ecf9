# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum cf4104f23c5e241a)
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: coordinator
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: coordinator }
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
apiVersion: apps/v1
kind: Deployment
metadata:
  name: coordinator
spec:
  replicas: 2
  # An old coordinator stops only when a new one is ready, which stands by until no old one is left.
  strategy:
    type: RollingUpdate
    rollingUpdate: { maxUnavailable: 0, maxSurge: 100% }
  selector:
    matchLabels: { app.kubernetes.io/name: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: coordinator, app.kubernetes.io/part-of: myrmex }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: coordinator }
      containers:
        - name: coordinator
          image: "myrmex"
          command: [coordinator]
          args: ["--http=0.0.0.0:8080","--log-json","--drain-time=20s"]
          env:
            - name: MYRMEX_NATS
              valueFrom: { configMapKeyRef: { name: myrmex, key: nats-url } }
            - name: MYRMEX_NATS_USER
              value: coordinator
            - name: MYRMEX_NATS_PASSWORD
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: coordinator-password } }
            - name: MYRMEX_REPLICAS
              valueFrom: { configMapKeyRef: { name: myrmex, key: stream-replicas } }
            - name: MYRMEX_HTTP_TOKEN
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: dashboard-token } }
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
          resources:
            limits:
              cpu: "2"
              memory: 2Gi
            requests:
              cpu: 500m
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
