# What every variant shares. Name your image here.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
namespace: myrmex
images:
  - name: myrmex
    newName: registry.example.com/myrmex
    newTag: v1
labels:
  - pairs:
      app.kubernetes.io/part-of: myrmex
    includeTemplates: true
