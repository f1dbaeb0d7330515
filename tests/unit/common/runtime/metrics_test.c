#include "common/runtime/metrics.h"
#include "tests/unit/unit.h"

TEST(metrics, renders_counters_gauges_and_histograms_with_labels_escaped)
{
    struct metrics *metrics = metrics_new();
    metrics_add(metrics, SERIES(METRIC_RULE_OUTCOMES, TEXT("a\"b\n"), TEXT(".01")), 2);
    metrics_add(metrics, SERIES(METRIC_RULE_OUTCOMES, TEXT("a\"b\n"), TEXT(".01")), 3);
    metrics_set(metrics, SERIES(METRIC_LAG, TEXT("rules")), 9);
    metrics_set(metrics, SERIES(METRIC_LAG, TEXT("rules")), 4);
    metrics_observe(metrics, SERIES(METRIC_LATENCY, TEXT("evaluation")), 10);
    metrics_observe(metrics, SERIES(METRIC_LATENCY, TEXT("evaluation")), 11);
    struct buffer out = {0};
    metrics_render(metrics, &out);
    const char *page = buffer_string(&out);
    assert_contains(page, "doria_rule_outcomes_total{rule=\"a\\\"b\\n\",outcome=\".01\"} 5\n");
    assert_contains(page, "doria_lag_records{role=\"rules\"} 4\n");
    assert_contains(page, "doria_latency_seconds_bucket{until=\"evaluation\",le=\"0.01\"} 1\n");
    assert_contains(page, "doria_latency_seconds_bucket{until=\"evaluation\",le=\"+Inf\"} 2\n");
    assert_contains(page, "doria_latency_seconds_sum{until=\"evaluation\"} 0.021\n");
    buffer_fini(&out);
    metrics_free(metrics);
}

TEST(metrics, series_past_the_limit_are_not_kept)
{
    struct metrics *metrics = metrics_new();
    for (int i = 1; i <= METRIC_SERIES_MAX + 1; i++) {
        struct buffer name = {0};
        buffer_add_integer(&name, i);
        metrics_add(metrics, SERIES(METRIC_INTERDICTIONS, buffer_text(&name)), 1);
        buffer_fini(&name);
    }
    struct buffer out = {0};
    metrics_render(metrics, &out);
    ck_assert_ptr_nonnull(strstr(buffer_string(&out), "source=\"20000\""));
    ck_assert_ptr_null(strstr(buffer_string(&out), "source=\"20001\""));
    buffer_fini(&out);
    metrics_free(metrics);
}
