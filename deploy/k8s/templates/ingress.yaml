{{- with .Values.ingress }}
{{- if .host }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: dashboard
  annotations: {{ toJson .annotations }}
spec:
  {{- with .className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  {{- if .tlsSecret }}
  tls:
    - { hosts: [{{ quote .host }}], secretName: {{ quote .tlsSecret }} }
  {{- end }}
  rules:
    - host: {{ quote .host }}
      http:
        # Only what demands the token, and so neither /metrics nor /demand.
        paths:
          {{- range list "/" "/api" "/app.js" "/figures" "/icon.svg" "/index.html" "/lib" "/page.css" "/pages" }}
          - path: {{ . }}
            {{- /* Some controllers refuse a dot in a path of any other type. */}}
            pathType: {{ eq . "/" | ternary "Exact" (contains "." . | ternary "ImplementationSpecific" "Prefix") }}
            backend: { service: { name: coordinator, port: { name: http } } }
          {{- end }}
---
{{ include "myrmex.admit" (dict "name" "ingress" "to" "coordinator" "namespace" .controllerNamespace) }}
{{- end }}
{{- end }}
