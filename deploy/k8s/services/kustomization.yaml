apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - coordinator.yaml
  - worker.yaml
  - network.yaml
configMapGenerator:
  - name: myrmex
    literals:
      - nats-url=nats://nats:4222
      - stream-replicas=3
    options:
      disableNameSuffixHash: true # Jobs, which are applied apart, refer to it
