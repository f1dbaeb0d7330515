# Kafka and PostgreSQL are your own. A secret is always a key of an existing Secret, written
# {name: my-secret, key: password}, and reaches the pods as a file.

image:
  repository: doria # build deploy/Dockerfile and push it to your registry
  tag: "" # the chart's appVersion if empty
  digest: "" # sha256:..., in place of the tag
  pullPolicy: IfNotPresent
  pullSecrets: []

fullnameOverride: ""

kafka:
  brokers: "" # required: host:port,...
  # librdkafka properties, such as security.protocol: SASL_SSL
  properties: {}
  # The same from secrets: sasl.password, ssl.ca.pem, ssl.certificate.pem, ssl.key.pem
  secretProperties: {}

database:
  url: "" # postgresql://user@host:5432/name; this or secrets.url is required
  # Any of: url, password, ca, certificate, key
  secrets: {}

# Options of `doria worker` in camel case: logLevel is --log-level. A role's `settings` win.
settings:
  namespace: doria
  cacheSize: 256MB
  waitingSize: 16MB
  # Also: grace, silenceLimit, statusWait, dateTolerance, partialDeadline, zone, ignoreKinds (as
  # "camt.056,camt.029"), suppressInterdictions, outputFormat, tenantTopics, topicIngress and the
  # other topics, registryUrl, registryUser
# The same from secrets: registryUrl, registryPassword, registryToken, registryCa,
# registryCertificate, registryKey
secrets: {}

# A job that runs `doria init` and applies the configuration, before each install and upgrade.
setup:
  enabled: true
  partitions: 6 # of each new topic: the most workers a role can use
  replicationFactor: 0 # of each new topic; 0 for the brokers' default
  deadlineSeconds: 280 # within Helm's --timeout; raise both for a long migration
  resources:
    requests: {cpu: 50m, memory: 64Mi}
    limits: {memory: 256Mi}

# Either a pack or documents. With neither, run `doria config apply` yourself.
configuration:
  pack: "" # starter, account-takeover, laundering or scams-and-mules
  # By path, as objects or JSON text: network-map.json, rules/901.json, typologies/999.json
  documents: {}
  # new: a map is activated when it is first stored, so `doria config activate` outlasts upgrades.
  # always: every upgrade activates the map given here.
  activate: new

# What every role starts from. A role's own section overrides any of it.
workers:
  replicas: 2
  resources:
    requests: {cpu: 250m, memory: 256Mi}
    limits: {memory: 512Mi}
  autoscaling:
    mode: none # keda: on consumer lag; hpa: on CPU
    minReplicas: 2
    maxReplicas: 6
    lagThreshold: 5000 # records a worker, for keda
    cpuPercent: 70 # of the request, for hpa
  disruptionBudget:
    enabled: true
    maxUnavailable: 1
  terminationGracePeriodSeconds: 30 # a worker takes at most 10 to stop
  settings: {}
  # The rest also applies to the setup job.
  serviceAccountName: ""
  podAnnotations: {}
  podLabels: {}
  podSecurityContext:
    runAsNonRoot: true
    runAsUser: 10001
    runAsGroup: 10001
    fsGroup: 10001
    seccompProfile: {type: RuntimeDefault}
  securityContext:
    readOnlyRootFilesystem: true
    allowPrivilegeEscalation: false
    capabilities: {drop: [ALL]}
  priorityClassName: ""
  nodeSelector: {}
  tolerations: []
  affinity: {}
  topologySpreadConstraints: [] # if empty, a role's pods prefer different nodes
  extraEnv: []
  extraVolumes: []
  extraVolumeMounts: []

ingest: {}
rules:
  resources: # with room for cacheSize
    requests: {memory: 512Mi}
    limits: {memory: 768Mi}
typology: {}
tadp: {}

gateway:
  enabled: false
  port: 3000
  # allowUnauthenticated, allowSimulations, httpHosts, httpConnections, httpBodySize, reportWait
  settings: {}
  # authPublicKey (required, unless allowUnauthenticated), tlsCertificate, tlsKey
  secrets: {}
  service:
    type: ClusterIP
    port: 3000
    annotations: {}
  ingress:
    enabled: false
    className: ""
    host: ""
    tlsSecretName: ""
    annotations: {}

relay:
  enabled: false
  # webhookAlertsUrl, webhookInterdictionsUrl (at least one, here or in secrets), webhookTimeout,
  # webhookConcurrency
  settings: {}
  # The URLs, webhookSecret, webhookToken, webhookCa, webhookCertificate, webhookKey
  secrets: {}

# KEDA reads the lag from Kafka itself, with credentials of its own.
keda:
  authenticationRef: {} # {name: ...} of an existing TriggerAuthentication
  metadata: {} # further settings of KEDA's Kafka trigger, such as tls: enable

metrics:
  port: 9464 # /metrics, /healthz and /readyz
  serviceMonitor:
    enabled: false
    interval: 30s
    labels: {}

networkPolicy:
  enabled: false
  metricsFrom: [] # peers that may read the metrics; none if empty
  gatewayFrom: [] # peers that may call the gateway; none if empty
  egress: [] # rules for Kafka, PostgreSQL and webhooks, to which DNS is added; open if empty
