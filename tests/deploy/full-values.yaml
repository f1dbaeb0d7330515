# Every optional part of the chart, switched on.
image: {repository: registry.example/doria, pullSecrets: [registry]}
kafka:
  brokers: kafka-0:9093,kafka-1:9093
  properties:
    security.protocol: SASL_SSL
    sasl.username: $(doria)
    fetch.max.bytes: 10000000
    log_level: 4
  secretProperties:
    sasl.password: {name: kafka, key: password}
database:
  secrets:
    url: {name: database, key: uri}
    ca: {name: database, key: ca.crt}
settings:
  namespace: bank
  topicIngress: core.payments
  tenantTopics: true
  registryUrl: https://schemas.example
secrets:
  registryToken: {name: schemas, key: token}
setup: {partitions: 12, replicationFactor: 3}
configuration:
  documents:
    network-map.json: {cfg: 1.0.0, active: true, messages: []}
    rules/901@1.0.0.json: '{"id": "901@1.0.0"}'
workers:
  autoscaling: {mode: keda}
  serviceAccountName: doria
  podLabels: {team: fraud}
  podAnnotations: {example.com/owner: fraud}
  nodeSelector: {pool: payments}
  tolerations: [{key: payments, operator: Exists}]
  extraEnv: [{name: TZ, value: UTC}]
  extraVolumes: [{name: spare, emptyDir: {}}]
  extraVolumeMounts: [{name: spare, mountPath: /spare}]
rules:
  settings: {cacheSize: 1GB}
  resources: {limits: {memory: 2.5Gi}}
typology:
  replicas: 0
  autoscaling: {mode: none}
  disruptionBudget: {enabled: false}
tadp:
  autoscaling: {mode: hpa}
  disruptionBudget: {maxUnavailable: 25%}
gateway:
  enabled: true
  secrets:
    authPublicKey: {name: tokens, key: public.pem}
    tlsCertificate: {name: gateway-tls, key: tls.crt}
    tlsKey: {name: gateway-tls, key: tls.key}
  ingress: {enabled: true, className: nginx, host: doria.example, tlsSecretName: doria-tls}
relay:
  enabled: true
  settings:
    webhookAlertsUrl: https://cases.example/alerts
    tenantTopics: false
    topicAlerts: bank.alerts-DEFAULT
  secrets:
    webhookSecret: {name: case-management, key: hmac}
    webhookCa: {name: case-management, key: ca.crt}
keda:
  authenticationRef: {name: kafka}
  metadata: {tls: enable}
metrics:
  serviceMonitor: {enabled: true, labels: {release: prometheus}}
networkPolicy:
  enabled: true
  metricsFrom: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}}]
  gatewayFrom: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: core}}}]
  egress: [{ports: [{port: 9093}, {port: 5432}, {port: 443}]}]
