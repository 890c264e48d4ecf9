# For kind or minikube: one NATS server, and requests that fit a laptop.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../services
  - ../../nats
components:
  - ../../settings
replicas:
  - { name: nats, count: 1 }
configMapGenerator:
  - name: myrmex
    behavior: merge
    literals: [stream-replicas=1]
patches:
  - target: { kind: StatefulSet, name: nats }
    patch: |-
      - { op: replace, path: /spec/template/spec/containers/0/args, value: [--config, /etc/nats/server.conf] }
  - target: { kind: Deployment|StatefulSet }
    patch: |-
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests, value: { cpu: 100m, memory: 128Mi } }
