{{/* Unless it says otherwise, a template takes `root`, `role` and that role's `values`. */}}

{{/* Of a property: sasl.password is DORIA_KAFKA_SASL_PASSWORD; two underscores stand for one. */}}
{{- define "doria.kafkaVariable" -}}
DORIA_KAFKA_{{ . | replace "_" "__" | replace "." "_" | upper }}
{{- end }}

{{/* Each variable that names a file, with the secret that the file holds. */}}
{{- define "doria.secretFiles" -}}
{{- $files := dict -}}
{{- $database := dict "url" "DORIA_DATABASE_URL_FILE" "password" "DORIA_DATABASE_PASSWORD_FILE" "ca" "PGSSLROOTCERT" "certificate" "PGSSLCERT" "key" "PGSSLKEY" -}}
{{- range $name, $secret := .root.Values.database.secrets -}}
  {{- $_ := set $files (get $database $name) $secret -}}
{{- end -}}
{{- range $name, $secret := .root.Values.kafka.secretProperties -}}
  {{- $_ := set $files (printf "%s_FILE" (include "doria.kafkaVariable" $name)) $secret -}}
{{- end -}}
{{- range $name, $secret := .values.secrets -}}
  {{- /* The HTTP clients' options for certificates and keys take a path already. */ -}}
  {{- $suffix := ternary "" "_FILE" (regexMatch "^(registry|webhook)(Ca|Certificate|Key)$" $name) -}}
  {{- $_ := set $files (printf "DORIA_%s%s" (snakecase $name | upper) $suffix) $secret -}}
{{- end -}}
{{- toJson $files -}}
{{- end }}

{{- define "doria.env" -}}
{{- $variables := dict "DORIA_BROKERS" .root.Values.kafka.brokers -}}
{{- with .root.Values.database.url -}}
  {{- $_ := set $variables "DORIA_DATABASE_URL" . -}}
{{- end -}}
{{- range $name, $value := .root.Values.kafka.properties -}}
  {{- $_ := set $variables (include "doria.kafkaVariable" $name) $value -}}
{{- end -}}
{{- range $name, $value := .values.settings -}}
  {{- $_ := set $variables (printf "DORIA_%s" (snakecase $name | upper)) $value -}}
{{- end -}}
{{- range $name, $_ := include "doria.secretFiles" . | fromJson -}}
  {{- $_ := set $variables $name (printf "/etc/doria/secrets/%s" (lower $name)) -}}
{{- end -}}
{{- range $name, $value := $variables }}
{{- /* toJson writes a million without an exponent; Kubernetes reads $$ as $. */}}
- name: {{ $name }}
  value: {{ ternary $value (toJson $value) (kindIs "string" $value) | replace "$" "$$" | quote }}
{{- end }}
{{- with .values.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end }}

{{/* A container, less its name and what it runs. */}}
{{- define "doria.container" -}}
{{- with .root.Values.image -}}
image: {{ printf "%s%s" .repository (ternary (printf "@%s" .digest) (printf ":%s" (.tag | default $.root.Chart.AppVersion)) (ne .digest "")) | quote }}
imagePullPolicy: {{ .pullPolicy }}
{{- end }}
env:
  {{- include "doria.env" . | trim | nindent 2 }}
{{- $mounts := .values.extraVolumeMounts }}
{{- if include "doria.secretFiles" . | fromJson }}
{{- $mounts = append $mounts (dict "name" "secrets" "mountPath" "/etc/doria/secrets" "readOnly" true) }}
{{- end }}
terminationMessagePolicy: FallbackToLogsOnError
{{ pick .values "resources" "securityContext" | merge (dict "volumeMounts" $mounts) | toYaml }}
{{- end }}

{{- define "doria.podMetadata" -}}
labels:
  {{- merge (include "doria.selector" . | fromYaml) .values.podLabels | toYaml | nindent 2 }}
{{- with .values.podAnnotations }}
annotations:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{/* A pod's specification, less its containers. */}}
{{- define "doria.pod" -}}
automountServiceAccountToken: false
{{- /* A Service called doria-kafka would otherwise set DORIA_KAFKA_PORT. */}}
enableServiceLinks: false
securityContext:
  {{- toYaml .values.podSecurityContext | nindent 2 }}
{{- range $name, $value := pick .values "serviceAccountName" "priorityClassName" "nodeSelector" "tolerations" "affinity" }}
{{- if $value }}
{{ dict $name $value | toYaml }}
{{- end }}
{{- end }}
{{- with .root.Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
{{- $volumes := .values.extraVolumes }}
{{- with include "doria.secretFiles" . | fromJson }}
{{- $volumes = append $volumes (include "doria.secretsVolume" . | fromYaml) }}
{{- end }}
{{ dict "volumes" $volumes | toYaml }}
{{- end }}

{{/* Of what doria.secretFiles gives. */}}
{{- define "doria.secretsVolume" -}}
name: secrets
projected:
  defaultMode: 288 # 0440: libpq refuses a key that others can read
  sources:
    {{- range $variable, $secret := . }}
    - secret:
        name: {{ quote $secret.name }}
        items:
          - key: {{ quote $secret.key }}
            path: {{ lower $variable }}
    {{- end }}
{{- end }}
