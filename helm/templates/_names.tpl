{{/* Short enough for the longest suffix, and for the name that KEDA gives its autoscaler. */}}
{{- define "doria.fullname" -}}
{{- $name := ternary .Release.Name (printf "%s-doria" .Release.Name) (contains "doria" .Release.Name) -}}
{{- .Values.fullnameOverride | default $name | replace "." "-" | trunc 44 | trimSuffix "-" -}}
{{- end }}

{{- define "doria.releaseSelector" -}}
app.kubernetes.io/name: doria
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* The templates from here on take a dictionary of `root` and `role`. */}}
{{- define "doria.name" -}}
{{ include "doria.fullname" .root }}-{{ .role }}
{{- end }}

{{- define "doria.selector" -}}
{{ include "doria.releaseSelector" .root }}
app.kubernetes.io/component: {{ .role }}
{{- end }}

{{- define "doria.metadata" -}}
name: {{ include "doria.name" . }}
namespace: {{ .root.Release.Namespace | quote }}
labels:
  {{- include "doria.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ .root.Release.Service }}
  helm.sh/chart: {{ printf "doria-%s" .root.Chart.Version | replace "+" "_" }}
{{- end }}

{{/* Of a weight. Kept after it has run, so that the job's log can be read. */}}
{{- define "doria.hook" -}}
annotations:
  helm.sh/hook: pre-install,pre-upgrade
  helm.sh/hook-weight: {{ quote . }}
  helm.sh/hook-delete-policy: before-hook-creation
{{- end }}
