{{- if eq (empty .Values.database.url) (empty .Values.database.secrets.url) }}
{{- fail "set either database.url or database.secrets.url" }}
{{- end }}
{{- $_ := required "set kafka.brokers to Kafka's bootstrap servers" .Values.kafka.brokers }}

{{- range $role, $values := include "doria.roles" . | fromJson }}
{{- $this := dict "root" $ "role" $role "values" $values }}
{{- include "doria.checkMemory" $this }}
{{- if eq $role "relay" }}
{{- include "doria.checkRelay" $values }}
{{- end }}
{{- $_ := set $values.settings "metricsListen" (printf "0.0.0.0:%d" (int $.Values.metrics.port)) }}
{{- if eq $role "gateway" }}
{{- $_ := set $values.settings "httpListen" (printf "0.0.0.0:%d" (int $values.port)) }}
{{- end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "doria.metadata" $this | nindent 2 }}
spec:
  {{- if eq $values.autoscaling.mode "none" }}
  replicas: {{ $values.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      {{- include "doria.selector" $this | nindent 6 }}
  template:
    metadata:
      {{- include "doria.podMetadata" $this | nindent 6 }}
    spec:
      {{- include "doria.pod" $this | nindent 6 }}
      terminationGracePeriodSeconds: {{ $values.terminationGracePeriodSeconds }}
      topologySpreadConstraints:
        {{- with $values.topologySpreadConstraints }}
        {{- toYaml . | nindent 8 }}
        {{- else }}
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "doria.selector" $this | nindent 14 }}
        {{- end }}
      containers:
        - name: {{ $role }}
          args: [worker, {{ $role }}]
          {{- include "doria.container" $this | nindent 10 }}
          ports:
            - {name: metrics, containerPort: {{ $.Values.metrics.port }}}
            {{- if eq $role "gateway" }}
            - {name: http, containerPort: {{ $values.port }}}
            {{- end }}
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 3
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 3
            timeoutSeconds: 3
          {{- if eq $role "gateway" }}
          {{- /* Requests keep arriving until every proxy has heard that the pod is going. */}}
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          {{- end }}
{{- end }}
