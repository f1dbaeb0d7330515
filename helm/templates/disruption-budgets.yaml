{{- range $role, $values := include "doria.roles" . | fromJson }}
{{- if $values.disruptionBudget.enabled }}
{{- $this := dict "root" $ "role" $role }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
spec:
  maxUnavailable: {{ $values.disruptionBudget.maxUnavailable }}
  {{- /* Workers are unready while Kafka is away, which must not stop a node from draining. */}}
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "doria.selector" $this | nindent 6 }}
{{- end }}
{{- end }}
