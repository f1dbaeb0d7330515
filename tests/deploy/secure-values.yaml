# All six roles over SASL and TLS. The test adds the brokers, a namespace and a configuration.
kafka:
  properties: {security.protocol: SASL_SSL, sasl.mechanisms: PLAIN, sasl.username: doria}
  secretProperties:
    sasl.password: {name: doria, key: kafka-password}
    ssl.ca.pem: {name: doria, key: authority}
database:
  secrets:
    url: {name: doria, key: database-url}
    password: {name: doria, key: database-password}
    ca: {name: doria, key: authority}
setup: {partitions: 2, replicationFactor: 1}
workers:
  autoscaling: {mode: keda}
gateway:
  enabled: true
  secrets:
    authPublicKey: {name: doria, key: token-key}
relay:
  enabled: true
  secrets:
    webhookAlertsUrl: {name: doria, key: webhook-url}
    webhookCa: {name: doria, key: webhook-authority}
    webhookToken: {name: doria, key: webhook-token}
