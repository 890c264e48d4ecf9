# An example that solves one file, and keeps its tour on a volume. It is the example campaign's
# Job with other arguments. The volume is applied apart, so that --force never replaces it:
#   kubectl -n myrmex apply -f deploy/k8s/solve/tours.yaml
#   kubectl apply --force -k deploy/k8s/solve
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../campaign
components:
  - ../settings
configMapGenerator:
  - name: instance
    files: [instance=stops.csv] # your file, in this folder and of up to 1 MiB
patches:
  - path: job.yaml
    target: { kind: Job }
    options: { allowNameChange: true }
