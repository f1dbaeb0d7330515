{{- $inputs := dict "ingest" "ingress" "rules" "rule-requests" "typology" "rule-results" "tadp" "typology-results" }}
{{- range $role, $values := include "doria.roles" . | fromJson }}
{{- $this := dict "root" $ "role" $role }}
{{- $scaling := $values.autoscaling }}
{{- if and (ne $scaling.mode "none") (gt $scaling.minReplicas $scaling.maxReplicas) }}
{{- fail (printf "%s.autoscaling.minReplicas is above maxReplicas" $role) }}
{{- end }}

{{- /* The edges wait on HTTP rather than on a backlog, so they scale on CPU in either mode. */}}
{{- if and (eq $scaling.mode "keda") (hasKey $inputs $role) }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "doria.name" $this }}
  minReplicaCount: {{ $scaling.minReplicas }}
  maxReplicaCount: {{ $scaling.maxReplicas }}
  triggers:
    {{- $input := get $inputs $role }}
    {{- $namespace := $values.settings.namespace }}
    {{- $topic := get $values.settings (printf "topic%s" (camelcase $input)) | default (printf "%s.%s" $namespace $input) }}
    {{- $trigger := dict "bootstrapServers" $.Values.kafka.brokers "topic" $topic "consumerGroup" (printf "%s.%s" $namespace $role) "lagThreshold" (int $scaling.lagThreshold | toString) "offsetResetPolicy" "earliest" }}
    - type: kafka
      metadata:
        {{- mergeOverwrite $trigger $.Values.keda.metadata | toYaml | nindent 8 }}
      {{- with $.Values.keda.authenticationRef }}
      authenticationRef:
        {{- toYaml . | nindent 8 }}
      {{- end }}
{{- else if ne $scaling.mode "none" }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: {{ include "doria.name" $this }}
  minReplicas: {{ $scaling.minReplicas }}
  maxReplicas: {{ $scaling.maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: {{ $scaling.cpuPercent }}}
{{- end }}
{{- end }}
