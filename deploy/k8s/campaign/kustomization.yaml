# An example for when the rest runs. With --force, it replaces the Job of an earlier image:
#   kubectl apply --force -k deploy/k8s/campaign
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - job.yaml
components:
  - ../settings
