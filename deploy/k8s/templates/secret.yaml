{{- if .Values.secret.create }}
{{- $earlier := (lookup "v1" "Secret" .Release.Namespace "myrmex-credentials").data | default dict }}
apiVersion: v1
kind: Secret
metadata:
  name: myrmex-credentials
data:
  {{- range list "coordinator-password" "worker-password" "client-password" "route-password" "dashboard-token" }}
  {{ . }}: {{ get $.Values.secret.values . | b64enc | default (get $earlier .) | default (randAlphaNum 32 | b64enc) | quote }}
  {{- end }}
{{- end }}
