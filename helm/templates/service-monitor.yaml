{{- if .Values.metrics.serviceMonitor.enabled }}
{{- $this := dict "root" . "role" "metrics" }}
apiVersion: v1
kind: Service
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
spec:
  clusterIP: None
  {{- /* An unready worker's metrics are the ones most wanted. */}}
  publishNotReadyAddresses: true
  selector:
    {{- include "doria.releaseSelector" . | nindent 4 }}
  ports:
    - {name: metrics, port: {{ .Values.metrics.port }}, targetPort: metrics}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- merge (include "doria.metadata" $this | fromYaml) (dict "labels" .Values.metrics.serviceMonitor.labels) | toYaml | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "doria.selector" $this | nindent 6 }}
  endpoints:
    - port: metrics
      path: /metrics
      interval: {{ .Values.metrics.serviceMonitor.interval }}
{{- end }}
