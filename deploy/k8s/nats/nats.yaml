# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum 6c9371714e3a8b3c)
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
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: nats
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: IfHealthyBudget
  selector:
    matchLabels: { app.kubernetes.io/name: nats }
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
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nats
spec:
  replicas: 3
  serviceName: nats-headless
  podManagementPolicy: Parallel # no server is healthy until it has met another
  selector:
    matchLabels: { app.kubernetes.io/name: nats }
  template:
    metadata:
      labels: { app.kubernetes.io/name: nats, app.kubernetes.io/part-of: myrmex }
    spec:
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: nats }
      containers:
        - name: nats
          image: "nats:2.15.3-scratch"
          args: [--config, /etc/nats/cluster.conf]
          env:
            - name: SERVER_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            - name: GOMEMLIMIT
              value: 1638MiB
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
          resources:
            limits:
              cpu: "2"
              memory: 2Gi
            requests:
              cpu: 500m
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/nats, readOnly: true }
            - { name: data, mountPath: /data }
      volumes:
        - name: config
          configMap: { name: "nats" }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
