apiVersion: v2
name: doria
description: Real-time fraud and money-laundering monitoring for ISO 20022 payments, on Kafka
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: ">=1.27.0-0"
keywords: [fraud, aml, iso20022, kafka, tazama]
