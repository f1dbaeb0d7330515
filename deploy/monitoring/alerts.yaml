# Prometheus alerting rules; docs/alerts.md says what to do about each.
# A counter first appears with its first event, which increase() cannot see: hence `unless offset`.
groups:
  - name: doria
    rules:
      - alert: DoriaAbsent
        expr: absent(doria_assigned_partitions)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No Doria worker reports to Prometheus.

      - alert: DoriaRoleDown
        expr: |
          group by (namespace, role) (last_over_time(doria_assigned_partitions[6h]))
          unless sum by (namespace, role) (doria_assigned_partitions) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No {{ $labels.role }} worker owns a partition.

      - alert: DoriaWorkerRecovering
        expr: sum by (namespace, role) (increase(doria_recoveries_total[5m])) > 3
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Workers of role {{ $labels.role }} keep starting over after faults.

      - alert: DoriaBacklog
        expr: sum by (namespace, role) (doria_lag_records) > 10000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Role {{ $labels.role }} is more than 10,000 records behind.

      - alert: DoriaSlowVerdicts
        expr: |
          histogram_quantile(0.99,
            sum by (namespace, until, le) (rate(doria_latency_seconds_bucket[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than one {{ $labels.until }} in a hundred takes over a second.

      - alert: DoriaNoEvaluations
        expr: |
          sum by (namespace) (rate(doria_messages_total{result="routed"}[5m])) > 0
          unless sum by (namespace) (rate(doria_evaluations_total[5m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Payments are routed, but none is evaluated.

      - alert: DoriaNothingRouted
        expr: |
          sum by (namespace) (rate(doria_messages_total{result="history"}[15m])) > 0
          unless sum by (namespace) (rate(doria_messages_total{result="routed"}[15m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Messages arrive, but no network map routes any.

      - alert: DoriaDeadLetters
        expr: |
          sum by (namespace, role, reason) (
            (doria_dead_letters_total unless doria_dead_letters_total offset 10m)
            or increase(doria_dead_letters_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Role {{ $labels.role }} refused records as {{ $labels.reason }}.

      - alert: DoriaFlaggedEvaluations
        expr: |
          sum by (namespace, flag) (
            (doria_flagged_evaluations_total unless doria_flagged_evaluations_total offset 10m)
            or increase(doria_flagged_evaluations_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Evaluations are flagged {{ $labels.flag }}.

      - alert: DoriaBlockMissed
        expr: |
          sum by (namespace, caveat) (
            (doria_caveats_total{caveat=~"block-not-applied|possible-block"}
              unless doria_caveats_total offset 10m)
            or increase(doria_caveats_total{caveat=~"block-not-applied|possible-block"}[10m])) > 0
        labels: {severity: critical}
        annotations:
          summary: Payments that a block may cover have the caveat {{ $labels.caveat }}.

      - alert: DoriaManyCaveats
        expr: |
          sum by (namespace) (
            rate(doria_caveats_total{caveat=~"no-account|no-status|far-date"}[10m]))
          / sum by (namespace) (rate(doria_evaluations_total[10m])) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than one evaluation in a hundred lacks an account, a status or a sound date.

      - alert: DoriaGuessedJoins
        expr: sum by (namespace) (rate(doria_guessed_joins_total[10m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Statuses keep arriving that fit more than one transfer.

      - alert: DoriaRuleErrors
        expr: |
          sum by (namespace, rule) (rate(doria_rule_outcomes_total{outcome=".err"}[10m]))
          / sum by (namespace, rule) (rate(doria_rule_outcomes_total[10m])) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Rule {{ $labels.rule }} answers .err for more than one payment in a hundred.

      - alert: DoriaTypologyErrors
        expr: sum by (namespace, typology) (rate(doria_typology_errors_total[10m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Part of the score of {{ $labels.typology }} counts as 0.

      - alert: DoriaUnlistedStatuses
        expr: sum by (namespace) (rate(doria_unlisted_statuses_total[10m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Positive statuses arrive that the network map does not count as successes.

      - alert: DoriaManyBlocks
        expr: |
          sum by (namespace) (increase(doria_evaluations_total{decision="BLOCK"}[10m]))
          / (sum by (namespace) (increase(doria_evaluations_total[10m])) > 100) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: More than one payment in twenty is blocked.

      - alert: DoriaGatewayErrors
        expr: |
          sum by (namespace) (rate(doria_http_responses_total{status=~"5.."}[5m]))
          / sum by (namespace) (rate(doria_http_responses_total[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The gateway fails more than one request in a hundred.

      - alert: DoriaWebhookFailing
        expr: |
          sum by (namespace, topic) (rate(doria_webhook_deliveries_total{result="retried"}[5m])) > 0
          unless
          sum by (namespace, topic) (rate(doria_webhook_deliveries_total{result="delivered"}[5m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The webhook takes no {{ $labels.topic }}.
