apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: tours
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 1Gi }
