# Solves two examples that come in the image, and prints the summary to the
# pod's log. For your own instances, mount a volume and name its folder.
apiVersion: batch/v1
kind: Job
metadata:
  name: campaign
spec:
  # The campaign goes on if this pod dies, and myrmex wait still gets its results.
  backoffLimit: 0
  # A Job cannot be changed, so one that lingers is in the way of the next. Its results stay in NATS.
  ttlSecondsAfterFinished: 600
  template:
    metadata:
      labels: { app.kubernetes.io/name: client }
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: client
          image: myrmex
          command: [myrmex]
          args: [campaign, /examples/drilling.gtsp, /examples/survey.csv, --seeds=3, --iterations=20]
          env:
            - name: MYRMEX_NATS
              valueFrom: { configMapKeyRef: { name: myrmex, key: nats-url } }
            - name: MYRMEX_NATS_USER
              value: client
            - name: MYRMEX_NATS_PASSWORD
              valueFrom: { secretKeyRef: { name: myrmex-credentials, key: client-password } }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { cpu: "1", memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
