# promtool test rules tests/deploy/alerts_test.yaml
# Each case has two installations, and the alert must fire for "ill" alone.
rule_files: [../../deploy/monitoring/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'doria_assigned_partitions{role="rules"}', values: '3x10 stale'}
    alert_rule_test:
      - {alertname: DoriaAbsent, eval_time: 10m, exp_alerts: []}
      - alertname: DoriaAbsent
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No Doria worker reports to Prometheus.

  - interval: 1m
    input_series:
      - {series: 'doria_assigned_partitions{namespace="ill",role="rules",pod="a"}', values: '3x10 stale'}
      - {series: 'doria_assigned_partitions{namespace="ill",role="tadp"}', values: '3x40'}
      - {series: 'doria_assigned_partitions{namespace="well",role="rules",pod="a"}', values: '3x10 stale'}
      - {series: 'doria_assigned_partitions{namespace="well",role="rules",pod="b"}', values: '3x40'}
    alert_rule_test:
      - alertname: DoriaRoleDown
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: ill, role: rules}
            exp_annotations:
              summary: No rules worker owns a partition.

  - interval: 1m
    input_series:
      - {series: 'doria_recoveries_total{namespace="ill",role="tadp"}', values: '0+5x40'}
      - {series: 'doria_recoveries_total{namespace="well",role="tadp"}', values: '0x30 2x10'}
    alert_rule_test:
      - alertname: DoriaWorkerRecovering
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: ill, role: tadp}
            exp_annotations:
              summary: Workers of role tadp keep starting over after faults.

  - interval: 1m
    input_series:
      - {series: 'doria_lag_records{namespace="ill",role="rules",pod="a"}', values: '5000x40'}
      - {series: 'doria_lag_records{namespace="ill",role="rules",pod="b"}', values: '5001x40'}
      - {series: 'doria_lag_records{namespace="well",role="rules"}', values: '10000x40'}
    alert_rule_test:
      - alertname: DoriaBacklog
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill, role: rules}
            exp_annotations:
              summary: Role rules is more than 10,000 records behind.

  - interval: 1m
    input_series:
      - {series: 'doria_latency_seconds_bucket{namespace="ill",until="evaluation",le="1"}', values: '0+980x40'}
      - {series: 'doria_latency_seconds_bucket{namespace="ill",until="evaluation",le="2.5"}', values: '0+1000x40'}
      - {series: 'doria_latency_seconds_bucket{namespace="ill",until="evaluation",le="+Inf"}', values: '0+1000x40'}
      - {series: 'doria_latency_seconds_bucket{namespace="well",until="evaluation",le="1"}', values: '0+995x40'}
      - {series: 'doria_latency_seconds_bucket{namespace="well",until="evaluation",le="2.5"}', values: '0+1000x40'}
      - {series: 'doria_latency_seconds_bucket{namespace="well",until="evaluation",le="+Inf"}', values: '0+1000x40'}
    alert_rule_test:
      - alertname: DoriaSlowVerdicts
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill, until: evaluation}
            exp_annotations:
              summary: More than one evaluation in a hundred takes over a second.

  - interval: 1m
    input_series:
      - {series: 'doria_messages_total{namespace="ill",result="routed"}', values: '0+9x40'}
      - {series: 'doria_messages_total{namespace="well",result="routed"}', values: '0+9x40'}
      - {series: 'doria_evaluations_total{namespace="well"}', values: '0+9x40'}
    alert_rule_test:
      - alertname: DoriaNoEvaluations
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: ill}
            exp_annotations:
              summary: Payments are routed, but none is evaluated.

  - interval: 1m
    input_series:
      - {series: 'doria_messages_total{namespace="ill",result="history"}', values: '0+9x40'}
      - {series: 'doria_messages_total{namespace="well",result="history"}', values: '0+9x40'}
      - {series: 'doria_messages_total{namespace="well",result="routed"}', values: '0+9x40'}
    alert_rule_test:
      - alertname: DoriaNothingRouted
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill}
            exp_annotations:
              summary: Messages arrive, but no network map routes any.

  - interval: 1m
    input_series:
      - {series: 'doria_dead_letters_total{namespace="ill",role="ingest",reason="malformed"}', values: '_x35 1x5'}
      - {series: 'doria_dead_letters_total{namespace="well",role="ingest",reason="malformed"}', values: '7x40'}
    alert_rule_test:
      - alertname: DoriaDeadLetters
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill, role: ingest, reason: malformed}
            exp_annotations:
              summary: Role ingest refused records as malformed.

  - interval: 1m
    input_series:
      - {series: 'doria_dead_letters_total{namespace="ill",role="ingest",reason="malformed"}', values: '1x35 2x5'}
      - {series: 'doria_dead_letters_total{namespace="well",role="ingest",reason="malformed"}', values: '7x40'}
    alert_rule_test:
      - alertname: DoriaDeadLetters
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill, role: ingest, reason: malformed}
            exp_annotations:
              summary: Role ingest refused records as malformed.

  - interval: 1m
    input_series:
      - {series: 'doria_flagged_evaluations_total{namespace="ill",flag="incomplete"}', values: '0x35 1x5'}
      - {series: 'doria_flagged_evaluations_total{namespace="well",flag="incomplete"}', values: '_x35 0x5'}
    alert_rule_test:
      - alertname: DoriaFlaggedEvaluations
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill, flag: incomplete}
            exp_annotations:
              summary: Evaluations are flagged incomplete.

  - interval: 1m
    input_series:
      - {series: 'doria_rule_outcomes_total{namespace="ill",rule="r",outcome=".err"}', values: '0+11x40'}
      - {series: 'doria_rule_outcomes_total{namespace="ill",rule="r",outcome=".01"}', values: '0+1000x40'}
      - {series: 'doria_rule_outcomes_total{namespace="well",rule="r",outcome=".err"}', values: '0+10x40'}
      - {series: 'doria_rule_outcomes_total{namespace="well",rule="r",outcome=".01"}', values: '0+1000x40'}
    alert_rule_test:
      - alertname: DoriaRuleErrors
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill, rule: r}
            exp_annotations:
              summary: Rule r answers .err for more than one payment in a hundred.

  - interval: 1m
    input_series:
      - {series: 'doria_typology_errors_total{namespace="ill",typology="t"}', values: '0+1x40'}
      - {series: 'doria_typology_errors_total{namespace="well",typology="t"}', values: '4x40'}
    alert_rule_test:
      - alertname: DoriaTypologyErrors
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill, typology: t}
            exp_annotations:
              summary: Part of the score of t counts as 0.

  - interval: 1m
    input_series:
      - {series: 'doria_unlisted_statuses_total{namespace="ill"}', values: '0+1x40'}
      - {series: 'doria_unlisted_statuses_total{namespace="well"}', values: '4x40'}
    alert_rule_test:
      - alertname: DoriaUnlistedStatuses
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill}
            exp_annotations:
              summary: Positive statuses arrive that the network map does not count as successes.

  - interval: 1m
    input_series:
      - {series: 'doria_evaluations_total{namespace="ill",decision="BLOCK"}', values: '0+6x40'}
      - {series: 'doria_evaluations_total{namespace="ill",decision="PASS"}', values: '0+94x40'}
      - {series: 'doria_evaluations_total{namespace="well",decision="BLOCK"}', values: '0+4x40'}
      - {series: 'doria_evaluations_total{namespace="well",decision="PASS"}', values: '0+96x40'}
      - {series: 'doria_evaluations_total{namespace="quiet",decision="BLOCK"}', values: '0+1x40'}
      - {series: 'doria_evaluations_total{namespace="quiet",decision="PASS"}', values: '0+1x40'}
    alert_rule_test:
      - alertname: DoriaManyBlocks
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: ill}
            exp_annotations:
              summary: More than one payment in twenty is blocked.

  - interval: 1m
    input_series:
      - {series: 'doria_http_responses_total{namespace="ill",status="503"}', values: '0+2x40'}
      - {series: 'doria_http_responses_total{namespace="ill",status="200"}', values: '0+98x40'}
      - {series: 'doria_http_responses_total{namespace="well",status="400"}', values: '0+2x40'}
      - {series: 'doria_http_responses_total{namespace="well",status="200"}', values: '0+98x40'}
    alert_rule_test:
      - alertname: DoriaGatewayErrors
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: ill}
            exp_annotations:
              summary: The gateway fails more than one request in a hundred.

  - interval: 1m
    input_series:
      - {series: 'doria_webhook_deliveries_total{namespace="ill",topic="alerts",result="retried"}', values: '0+2x40'}
      - {series: 'doria_webhook_deliveries_total{namespace="ill",topic="alerts",result="delivered"}', values: '5+0x40'}
      - {series: 'doria_webhook_deliveries_total{namespace="well",topic="alerts",result="retried"}', values: '0+2x40'}
      - {series: 'doria_webhook_deliveries_total{namespace="well",topic="alerts",result="delivered"}', values: '5+1x40'}
    alert_rule_test:
      - alertname: DoriaWebhookFailing
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: ill, topic: alerts}
            exp_annotations:
              summary: The webhook takes no alerts.

  - interval: 1m
    input_series:
      - {series: 'doria_caveats_total{namespace="ill",caveat="block-not-applied"}', values: '_x35 1x5'}
      - {series: 'doria_caveats_total{namespace="well",caveat="possible-block"}', values: '3x40'}
      - {series: 'doria_caveats_total{namespace="well",caveat="retry"}', values: '_x35 1x5'}
    alert_rule_test:
      - alertname: DoriaBlockMissed
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: ill, caveat: block-not-applied}
            exp_annotations:
              summary: Payments that a block may cover have the caveat block-not-applied.

  - interval: 1m
    input_series:
      - {series: 'doria_caveats_total{namespace="ill",caveat="no-account"}', values: '0+11x40'}
      - {series: 'doria_evaluations_total{namespace="ill",decision="PASS"}', values: '0+1000x40'}
      - {series: 'doria_caveats_total{namespace="well",caveat="no-account"}', values: '0+9x40'}
      - {series: 'doria_caveats_total{namespace="well",caveat="retry"}', values: '0+50x40'}
      - {series: 'doria_evaluations_total{namespace="well",decision="PASS"}', values: '0+1000x40'}
    alert_rule_test:
      - alertname: DoriaManyCaveats
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill}
            exp_annotations:
              summary: More than one evaluation in a hundred lacks an account, a status or a sound date.

  - interval: 1m
    input_series:
      - {series: 'doria_guessed_joins_total{namespace="ill"}', values: '0+1x40'}
      - {series: 'doria_guessed_joins_total{namespace="well"}', values: '0x35 1x5'}
    alert_rule_test:
      - alertname: DoriaGuessedJoins
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: ill}
            exp_annotations:
              summary: Statuses keep arriving that fit more than one transfer.
