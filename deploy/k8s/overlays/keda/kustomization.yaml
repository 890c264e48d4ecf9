# Workers that scale from zero with the work. Needs KEDA, in the namespace keda.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../services
  - ../../nats
  - scaler.yaml
components:
  - ../../settings
replacements:
  - source: { kind: Service, name: coordinator, fieldPath: metadata.namespace }
    targets:
      - select: { kind: ScaledObject }
        fieldPaths: [spec.triggers.0.metadata.url]
        options: { delimiter: ., index: 1 }
