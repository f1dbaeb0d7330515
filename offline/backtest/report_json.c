#include "common/base/json_writer.h"
#include "offline/backtest/report.h"

static void put_name(struct json_writer *json, struct qualified_name name)
{
    json_put_text(json, "tenantId", name.tenant);
    json_put_text(json, "id", name.id);
    json_put_text(json, "cfg", name.cfg);
}

static void put_accuracy(struct json_writer *json, const char *name, struct accuracy accuracy,
                         bool with_threshold)
{
    json_open_object(json, name);
    if (with_threshold)
        json_put_number(json, "threshold", accuracy.threshold);
    json_put_integer(json, "truePositives", accuracy.true_positives);
    json_put_integer(json, "falsePositives", accuracy.false_positives);
    json_put_integer(json, "falseNegatives", accuracy.false_negatives);
    json_put_number(json, "precision", accuracy_precision(&accuracy));
    json_put_number(json, "recall", accuracy_recall(&accuracy));
    json_put_number(json, "f1", accuracy_f1(&accuracy));
    json_close_object(json);
}

static void put_rule(struct json_writer *json, const struct rule_tally *rule)
{
    json_open_object(json, NULL);
    put_name(json, rule->name);
    json_open_array(json, "outcomes");
    ARRAY_EACH (outcome, &rule->outcomes) {
        json_open_object(json, NULL);
        json_put_text(json, "subRuleRef", outcome->ref);
        json_put_text(json, "reason", outcome->reason);
        json_put_integer(json, "count", outcome->count);
        json_close_object(json);
    }
    json_close_array(json);
    json_close_object(json);
}

static void put_scores(struct json_writer *json, const struct distribution *scores)
{
    struct spread spread = distribution_spread(scores);
    json_open_object(json, "scores");
    json_put_integer(json, "count", scores->total);
    json_put_number(json, "minimum", spread.minimum);
    json_put_number(json, "median", spread.median);
    json_put_number(json, "p90", spread.p90);
    json_put_number(json, "p99", spread.p99);
    json_put_number(json, "maximum", spread.maximum);
    json_open_array(json, "bins");
    for (const struct bin *bin = spread.bins; bin < spread.bins + spread.bin_count; bin++) {
        json_open_object(json, NULL);
        json_put_number(json, "lowest", bin->lowest);
        json_put_number(json, "highest", bin->highest);
        json_put_integer(json, "count", bin->count);
        json_close_object(json);
    }
    json_close_array(json);
    json_close_object(json);
}

static void put_sweep(struct json_writer *json, const struct typology_tally *typology,
                      int64_t fraud_count)
{
    struct sweep sweep = peaks_sweep(&typology->peaks, fraud_count);
    put_accuracy(json, "accuracy",
                 peaks_at(&typology->peaks, typology_tally_threshold(typology), fraud_count), true);
    put_accuracy(json, "best", sweep.best, true);
    json_open_array(json, "sweep");
    ARRAY_EACH (point, &sweep.points) {
        put_accuracy(json, NULL, *point, true);
    }
    json_close_array(json);
    ARRAY_FINI(&sweep.points);
}

static void put_typology(struct json_writer *json, const struct typology_tally *typology,
                         const struct labels *labels)
{
    json_open_object(json, NULL);
    put_name(json, typology->name);
    json_put_text(json, "description", typology->description);
    json_put_bool(json, "shadow", typology->is_shadow);
    json_put_number(json, "alertThreshold", typology->alert_threshold);
    json_put_number(json, "interdictionThreshold", typology->interdiction_threshold);
    json_put_integer(json, "reviews", typology->reviews);
    json_put_integer(json, "interdictions", typology->interdictions);
    json_put_integer(json, "errors", typology->errors);
    json_put_integer(json, "ruleErrors", typology->rule_errors);
    put_scores(json, &typology->scores);
    if (labels)
        put_sweep(json, typology, labels_counts(labels).fraud);
    json_close_object(json);
}

static void put_shortfall(struct json_writer *json, const struct shortfall *shortfall)
{
    json_open_object(json, NULL);
    json_put_string(json, "code", shortfall->code);
    json_put_integer(json, "count", shortfall->count);
    json_put_text(json, "message", shortfall->message);
    json_open_array(json, "details");
    for (size_t i = 0; i < shortfall->detail_count; i++) {
        json_open_object(json, NULL);
        json_put_text(json, "subject", shortfall->details[i].subject);
        json_put_integer(json, "count", shortfall->details[i].count);
        json_close_object(json);
    }
    json_close_array(json);
    json_put_string(json, "advice", shortfall->advice);
    json_close_object(json);
}

static void put_configuration(struct json_writer *json, const struct report *report, size_t index)
{
    const struct scorecard *scorecard = &report->scorecards[index];
    int64_t judged = comparison_judged(&report->comparison, index);
    int64_t alerted = comparison_count(&report->comparison, index, VERDICT_ALERT);
    int64_t blocked = comparison_count(&report->comparison, index, VERDICT_BLOCK);
    json_open_object(json, NULL);
    json_put_string(json, "name", report->names[index]);
    json_put_integer(json, "evaluations", scorecard->evaluations);
    json_put_integer(json, "payments", judged);
    json_put_integer(json, "alerted", alerted);
    json_put_integer(json, "blocked", blocked);
    json_put_number(json, "alertRate", (double)alerted / (double)judged);
    json_put_number(json, "blockRate", (double)blocked / (double)judged);
    if (report->labels) {
        int64_t fraud = labels_counts(report->labels).fraud;
        put_accuracy(json, "accuracy", peaks_at(&scorecard->decisions, DECISION_ALERT, fraud),
                     false);
        put_accuracy(json, "blockAccuracy", peaks_at(&scorecard->decisions, DECISION_BLOCK, fraud),
                     false);
    }
    json_open_array(json, "notes");
    for (size_t i = 0; i < report->shortfalls[index].count; i++)
        put_shortfall(json, &report->shortfalls[index].items[i]);
    json_close_array(json);
    json_open_array(json, "typologies");
    ARRAY_EACH (typology, &scorecard->typologies) {
        put_typology(json, *typology, report->labels);
    }
    json_close_array(json);
    json_open_array(json, "rules");
    ARRAY_EACH (rule, &scorecard->rules) {
        put_rule(json, *rule);
    }
    json_close_array(json);
    json_close_object(json);
}

static void put_change(struct json_writer *json, const struct flagged_payment *payment)
{
    char amount[AMOUNT_STRING_SIZE];
    json_open_object(json, NULL);
    json_put_text(json, "tenantId", payment->tenant);
    json_put_text(json, "msgId", payment->message_id);
    json_put_text(json, "endToEndId", payment->end_to_end_id);
    json_put_time(json, "creDtTm", payment->time_ms);
    json_put_text(json, "amount", amount_format(payment->money.amount, amount));
    json_put_text(json, "currency", payment->money.currency);
    json_put_text(json, "debtorAccount", payment->accounts[SIDE_DEBTOR]);
    json_put_text(json, "creditorAccount", payment->accounts[SIDE_CREDITOR]);
    json_put_string(json, "from", verdict_name(payment->compared->verdicts[0]));
    json_put_string(json, "to", verdict_name(payment->compared->verdicts[1]));
    json_put_text(json, "fromCause", payment->causes[0]);
    json_put_text(json, "toCause", payment->causes[1]);
    json_close_object(json);
}

static void put_changes(struct json_writer *json, const struct comparison *comparison,
                        int64_t changes_max)
{
    json_open_object(json, "changes");
    json_put_integer(json, "count", comparison_changed(comparison));
    json_open_object(json, "matrix");
    for (enum verdict from = 0; (int)from < VERDICTS; from++) {
        json_open_object(json, verdict_name(from));
        for (enum verdict to = 0; (int)to < VERDICTS; to++)
            json_put_integer(json, verdict_name(to), comparison->counts[from][to]);
        json_close_object(json);
    }
    json_close_object(json);
    json_open_array(json, "payments");
    ARRAY_EACH (payment, &comparison->flagged) {
        if (flagged_payment_is_changed(*payment) && changes_max-- > 0)
            put_change(json, *payment);
    }
    json_close_array(json);
    json_close_object(json);
}

static void put_labels(struct json_writer *json, struct label_counts counts)
{
    json_open_object(json, "labels");
    json_put_string(json, "key", label_key_name(counts.key));
    json_put_string(json, "unlisted", counts.unlisted_are_genuine ? "genuine" : "ignored");
    json_put_integer(json, "fraud", counts.fraud);
    json_put_integer(json, "genuine", counts.genuine);
    json_put_integer(json, "unseenFraud", counts.unseen_fraud);
    json_put_integer(json, "unseenGenuine", counts.unseen_genuine);
    json_close_object(json);
}

void report_write_json(const struct report *report, int64_t changes_max, struct buffer *out)
{
    struct json_writer json = {.out = out};
    json_open_object(&json, NULL);
    json_put_text(&json, "source", report->source);
    json_put_integer(&json, "messages", report->messages);
    json_put_integer(&json, "warmingMessages", report->warming_messages);
    json_put_integer(&json, "refused", report->refused);
    if (report->comparison.payments.count > 0) {
        json_put_time(&json, "first", report->comparison.first_ms);
        json_put_time(&json, "last", report->comparison.last_ms);
    }
    json_open_array(&json, "caveats");
    ARRAY_EACH (caveat, &report->caveats) {
        json_put_text(&json, NULL, *caveat);
    }
    json_close_array(&json);
    if (report->labels)
        put_labels(&json, labels_counts(report->labels));
    json_open_array(&json, "configurations");
    for (size_t i = 0; i < report->configuration_count; i++)
        put_configuration(&json, report, i);
    json_close_array(&json);
    if (report->configuration_count > 1)
        put_changes(&json, &report->comparison, changes_max);
    json_close_object(&json);
}
