{{- $configuration := .Values.configuration }}
{{- $hasConfiguration := or $configuration.pack $configuration.documents }}
{{- if and $configuration.pack $configuration.documents }}
{{- fail "set configuration.pack or configuration.documents, not both" }}
{{- end }}
{{- if and $hasConfiguration (not .Values.setup.enabled) }}
{{- fail "only the setup job applies `configuration`: set setup.enabled" }}
{{- end }}

{{- if .Values.setup.enabled }}
{{- $values := mergeOverwrite (deepCopy (pick .Values "settings" "secrets")) (deepCopy .Values.workers) }}
{{- $_ := set $values "resources" .Values.setup.resources }}
{{- $this := dict "root" . "role" "setup" "values" $values }}
{{- $name := include "doria.name" $this }}
{{- $folder := printf "/usr/share/doria/packs/%s" $configuration.pack }}
{{- $volumes := list (dict "name" "scratch" "emptyDir" (dict "sizeLimit" "64Mi")) }}
{{- $mounts := list (dict "name" "scratch" "mountPath" "/tmp") }}

{{- with $configuration.documents }}
{{- $folder = "/etc/doria/configuration" }}
{{- $items := list }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
  {{- include "doria.hook" -1 | nindent 2 }}
data:
  {{- /* A ConfigMap's key cannot hold the / or the @ of a document's path. */}}
  {{- range $path, $document := . }}
  {{- $key := printf "document-%d" (len $items) }}
  {{- $items = append $items (dict "key" $key "path" $path) }}
  {{ $key }}: {{ ternary $document (toJson $document) (kindIs "string" $document) | toJson }}
  {{- end }}
{{- $volumes = append $volumes (dict "name" "configuration" "configMap" (dict "name" $name "items" $items)) }}
{{- $mounts = append $mounts (dict "name" "configuration" "mountPath" $folder "readOnly" true) }}
{{- end }}
{{- $_ := set $values "extraVolumes" (concat $values.extraVolumes $volumes) }}
{{- $_ := set $values "extraVolumeMounts" (concat $values.extraVolumeMounts $mounts) }}
---
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
  {{- include "doria.hook" 0 | nindent 2 }}
spec:
  backoffLimit: 4
  activeDeadlineSeconds: {{ int .Values.setup.deadlineSeconds }}
  ttlSecondsAfterFinished: 86400
  template:
    metadata:
      {{- include "doria.podMetadata" $this | nindent 6 }}
    spec:
      {{- include "doria.pod" $this | nindent 6 }}
      restartPolicy: Never
      {{ ternary "initContainers" "containers" (not (empty $hasConfiguration)) }}:
        - name: init
          args:
            - init
            - --partitions={{ .Values.setup.partitions }}
            {{- with .Values.setup.replicationFactor }}
            - --replication-factor={{ . }}
            {{- end }}
          {{- include "doria.container" $this | nindent 10 }}
      {{- if $hasConfiguration }}
      containers:
        - name: configure
          {{- if eq $configuration.activate "always" }}
          args: [config, apply, {{ quote $folder }}]
          {{- else }}
          command:
            - sh
            - -c
            - |
              {{- .Files.Get "files/apply-configuration" | replace "$" "$$" | trim | nindent 14 }}
          args: [apply-configuration, {{ quote $folder }}]
          {{- end }}
          {{- include "doria.container" $this | nindent 10 }}
      {{- end }}
{{- end }}
