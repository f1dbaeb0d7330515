{{- if .Values.gateway.enabled }}
{{- if not (or .Values.gateway.secrets.authPublicKey .Values.gateway.settings.allowUnauthenticated) }}
{{- fail "set gateway.secrets.authPublicKey, or gateway.settings.allowUnauthenticated if something else guards the gateway" }}
{{- end }}
{{- $this := dict "root" . "role" "gateway" }}
{{- with .Values.gateway.service }}
apiVersion: v1
kind: Service
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
  annotations:
    {{- toYaml .annotations | nindent 4 }}
spec:
  type: {{ .type }}
  selector:
    {{- include "doria.selector" $this | nindent 4 }}
  ports:
    - {name: http, port: {{ .port }}, targetPort: http}
{{- end }}

{{- if .Values.gateway.ingress.enabled }}
{{- with .Values.gateway.ingress }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
  annotations:
    {{- toYaml .annotations | nindent 4 }}
spec:
  {{- with .className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  {{- if .tlsSecretName }}
  tls:
    - hosts: [{{ quote .host }}]
      secretName: {{ quote .tlsSecretName }}
  {{- end }}
  rules:
    - host: {{ required "set gateway.ingress.host" .host | quote }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ include "doria.name" $this }}
                port: {name: http}
{{- end }}
{{- end }}
{{- end }}
