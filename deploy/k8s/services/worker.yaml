# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum 35a95535b0780596)
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: worker
spec:
  maxUnavailable: 25%
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: worker }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  # No replicas here, so that an upgrade keeps what kubectl scale or KEDA chose.
  selector:
    matchLabels: { app.kubernetes.io/name: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: worker, app.kubernetes.io/part-of: myrmex }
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
      containers:
        - name: worker
          image: "myrmex"
          command: [worker]
          args: ["--http=0.0.0.0:8080","--log-json","--drain-time=20s"]
          env:
            - name: MYRMEX_NATS
              valueFrom: { configMapKeyRef: { name: myrmex, key: nats-url } }
            - name: MYRMEX_NATS_USER
              value: worker
            - name: MYRMEX_NATS_PASSWORD
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: worker-password } }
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
              cpu: "2"
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
