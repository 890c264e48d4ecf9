# Install one release in a namespace of its own. See docs/deployment.md.

# The name and tag that you pushed, such as registry.example.com/myrmex:v1.
image: ""
imagePullSecrets: []

# Deletes jobs this long after they end, such as 30d. Empty keeps them for ever.
retain: ""

secret:
  # Makes myrmex-credentials with random passwords, and keeps them through upgrades. Make it
  # yourself if you run helm template or Argo CD, which cannot read the earlier ones.
  create: true
  # Your own coordinator-password, worker-password, client-password or dashboard-token.
  # Keep to letters and digits, unless they are those of an existing NATS.
  values: {}

coordinator:
  replicas: 2
  resources:
    requests: { cpu: 500m, memory: 1Gi }
    limits: { cpu: "2", memory: 2Gi }
  # Added to the pod, such as a private CA and --nats-tls-ca. A credentials
  # file needs --nats-user= and --nats-password= beside --nats-creds.
  args: []
  volumes: []
  volumeMounts: []
  nodeSelector: {}
  tolerations: []

worker:
  # 0 leaves the number to kubectl scale, and starts with one. KEDA overrides it.
  replicas: 0
  # The limits set the slots and the memory budget. The requests equal
  # them, because an epoch lasts as long as its slowest island.
  resources:
    requests: { cpu: "2", memory: 2Gi }
    limits: { cpu: "2", memory: 2Gi }
  args: []
  volumes: []
  volumeMounts: []
  nodeSelector: {}
  tolerations: []

nats:
  # 1 or 3. Stored jobs do not move from one to the other, so an upgrade cannot change it.
  servers: 3
  image: nats:2.15.3-scratch
  # Each server's volume, in Mi, Gi or Ti. NATS may fill nine tenths of it.
  storage: 20Gi
  storageClass: ""
  resources:
    requests: { cpu: 500m, memory: 2Gi }
    limits: { cpu: "2", memory: 2Gi }
  nodeSelector: {}
  tolerations: []
  # Your own ConfigMap, in place of one with the files of nats/.
  configMap: ""
  # With a URL, no NATS is installed. That one needs JetStream, and the users of
  # nats/users.conf with the passwords of secret.values.
  existing:
    url: ""
    port: 4222
    replicas: 3

# Workers that scale from zero with the work. KEDA must be installed.
keda:
  enabled: false
  namespace: keda
  minWorkers: 0
  maxWorkers: 50

# With a host, the dashboard and its API are published there. Give it TLS, since clients send the
# token. For jobs over HTTP, raise your controller's limits on a body's size and an answer's time.
ingress:
  host: ""
  className: ""
  tlsSecret: ""
  annotations: {}
  controllerNamespace: ingress-nginx

monitoring:
  # A PodMonitor and alert rules. The Prometheus operator must be installed.
  enabled: false
  # The labels by which your Prometheus selects them.
  labels: {}
  # Where Prometheus runs.
  namespace: monitoring
