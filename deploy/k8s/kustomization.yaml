# Three NATS servers, two coordinators and the workers. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - services
  - nats
components:
  - settings
