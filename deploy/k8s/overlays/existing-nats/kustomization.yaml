# For a NATS that you already run, with JetStream and the users of
# ../../nats/users.conf. Set its address, its replicas and its port below.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../services
components:
  - ../../settings
configMapGenerator:
  - name: myrmex
    behavior: merge
    literals:
      - nats-url=nats://nats.nats.svc:4222
      - stream-replicas=3
patches:
  - target: { kind: NetworkPolicy, name: to-nats }
    patch: |-
      - { op: replace, path: /spec/egress, value: [{ ports: [{ port: 4222 }] }] }
