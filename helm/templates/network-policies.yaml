{{- if .Values.networkPolicy.enabled }}
{{- $policy := .Values.networkPolicy }}
{{- $roles := include "doria.roles" . | fromJson | keys | sortAlpha }}
{{- range $role := ternary (append $roles "setup") $roles .Values.setup.enabled }}
{{- $this := dict "root" $ "role" $role }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
  {{- if eq $role "setup" }}
  {{- include "doria.hook" -1 | nindent 2 }}
  {{- end }}
spec:
  podSelector:
    matchLabels:
      {{- include "doria.selector" $this | nindent 6 }}
  policyTypes: [Ingress, Egress]
  {{- $ingress := list }}
  {{- if and $policy.metricsFrom (ne $role "setup") }}
  {{- $ingress = append $ingress (dict "from" $policy.metricsFrom "ports" (list (dict "port" "metrics"))) }}
  {{- end }}
  {{- if and $policy.gatewayFrom (eq $role "gateway") }}
  {{- $ingress = append $ingress (dict "from" $policy.gatewayFrom "ports" (list (dict "port" "http"))) }}
  {{- end }}
  ingress:
    {{- toYaml $ingress | nindent 4 }}
  egress:
    {{- with $policy.egress }}
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    {{- toYaml . | nindent 4 }}
    {{- else }}
    - {}
    {{- end }}
{{- end }}
{{- end }}
