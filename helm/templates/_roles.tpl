{{/* Each enabled role's values, laid over `workers` and the shared settings and secrets. */}}
{{- define "doria.roles" -}}
{{- $roles := dict -}}
{{- range $role := list "ingest" "rules" "typology" "tadp" "gateway" "relay" -}}
  {{- $values := deepCopy (pick $.Values "settings" "secrets") -}}
  {{- $values = mergeOverwrite $values (deepCopy $.Values.workers) (deepCopy (index $.Values $role)) -}}
  {{- if dig "enabled" true $values -}}
    {{- $_ := set $roles $role $values -}}
  {{- end -}}
{{- end -}}
{{- toJson $roles -}}
{{- end }}

{{/* Bytes in a Kubernetes quantity, or in one of Doria's sizes, whose MB is Mi. */}}
{{- define "doria.bytes" -}}
{{- $units := dict "" 1 "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 1024 "Mi" 1048576 "Gi" 1073741824 "Ti" 1099511627776 -}}
{{- $text := toJson . | trimAll "\"" | replace "B" "i" -}}
{{- $number := regexFind "^[0-9.]+" $text -}}
{{- mulf $number (get $units (trimPrefix $number $text)) | int64 -}}
{{- end }}

{{/* Twice the configured sizes, for allocation overhead, and room for Kafka's buffers. */}}
{{- define "doria.checkMemory" -}}
{{- $sizes := get (dict "rules" (list "cacheSize" "waitingSize") "typology" (list "waitingSize")) .role -}}
{{- $limit := dig "limits" "memory" "" .values.resources -}}
{{- if and $sizes $limit -}}
  {{- $neededMi := 128 -}}
  {{- range $sizes -}}
    {{- $neededMi = div (include "doria.bytes" (get $.values.settings .)) 1048576 | mul 2 | add $neededMi -}}
  {{- end -}}
  {{- if lt (include "doria.bytes" $limit | int64) (mul $neededMi 1048576) -}}
    {{- fail (printf "%s.resources.limits.memory must be at least %dMi: 128Mi and twice %s" .role $neededMi (join " and " $sizes)) -}}
  {{- end -}}
{{- end -}}
{{- end }}

{{- define "doria.checkRelay" -}}
{{- if not (pick (merge dict .settings .secrets) "webhookAlertsUrl" "webhookInterdictionsUrl") -}}
  {{- fail "set webhookAlertsUrl or webhookInterdictionsUrl, in relay.settings or relay.secrets" -}}
{{- end -}}
{{- if .settings.tenantTopics -}}
  {{- fail "a relay reads one tenant's topics: in relay.settings, set tenantTopics to false and name topicAlerts or topicInterdictions" -}}
{{- end -}}
{{- end }}
