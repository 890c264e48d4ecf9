apiVersion: batch/v1
kind: Job
metadata:
  name: solve
spec:
  template:
    spec:
      securityContext: { fsGroup: 65532 }
      containers:
        - name: client
          # The log gets the result too.
          args: [solve, /input/instance, --output=/tours/best.tour, --json, --quiet]
          volumeMounts:
            - { name: instance, mountPath: /input, readOnly: true }
            - { name: tours, mountPath: /tours }
      volumes:
        - name: instance
          configMap: { name: instance }
        - name: tours
          persistentVolumeClaim: { claimName: tours }
