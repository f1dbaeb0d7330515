#include "cli/output/backtest_printer.h"

#include "cli/output/shortfall_printer.h"
#include "cli/output/verdict_text.h"
#include "common/base/timestamp.h"

#include <inttypes.h>
#include <math.h>

#define LEFT(title)                                     \
    {                                                   \
        .heading = (title), .width_max = CELL_WIDTH_MAX \
    }
#define RIGHT(title)                                 \
    {                                                \
        .heading = (title), .is_right_aligned = true \
    }
#define ACCURACY_COLUMNS                                                                   \
    RIGHT("CAUGHT"), RIGHT("FALSE"), RIGHT("MISSED"), RIGHT("PRECISION"), RIGHT("RECALL"), \
        RIGHT("F1")

enum {
    CELL_WIDTH_MAX = 60,
    SWEEP_ROWS_MAX = 8, /* besides the configured threshold and the best */
};

static struct table *start_table(const struct column *columns, size_t count)
{
    putchar('\n');
    return table_new(stdout, TABLE_WHOLE, columns, count);
}

static char letter_of(size_t configuration)
{
    return (char)('A' + configuration);
}

static void add_count(struct table *table, int64_t count)
{
    table_add_format(table, "%" PRId64, count);
}

static void add_percentage(struct table *table, double share)
{
    if (isfinite(share))
        table_add_format(table, "%.2f%%", 100 * share);
    else
        table_add(table, TEXT("-"));
}

static void add_name(struct table *table, struct text tenant, struct text name, const char *suffix)
{
    if (text_equal(tenant, DEFAULT_TENANT))
        table_add_format(table, "%.*s%s", TEXT_ARG(name), suffix);
    else
        table_add_format(table, "%.*s: %.*s%s", TEXT_ARG(tenant), TEXT_ARG(name), suffix);
}

static void add_accuracy(struct table *table, struct accuracy accuracy)
{
    add_count(table, accuracy.true_positives);
    add_count(table, accuracy.false_positives);
    add_count(table, accuracy.false_negatives);
    add_percentage(table, accuracy_precision(&accuracy));
    add_percentage(table, accuracy_recall(&accuracy));
    if (isfinite(accuracy_f1(&accuracy)))
        table_add_format(table, "%.3f", accuracy_f1(&accuracy));
    else
        table_add(table, TEXT("-"));
}

static void print_rules(const struct scorecard *scorecard)
{
    static const struct column columns[] = {LEFT("RULE"),   LEFT("CFG"),    LEFT("OUTCOME"),
                                            RIGHT("COUNT"), RIGHT("SHARE"), LEFT("REASON")};
    struct table *table = start_table(columns, COUNT_OF(columns));
    ARRAY_EACH (each, &scorecard->rules) {
        const struct rule_tally *rule = *each;
        ARRAY_EACH (outcome, &rule->outcomes) {
            if (outcome == rule->outcomes.items) {
                add_name(table, rule->name.tenant, rule->name.id, "");
                table_add(table, rule->name.cfg);
            } else {
                table_add(table, TEXT(""));
                table_add(table, TEXT(""));
            }
            bool is_error = text_equal(outcome->ref, OUTCOME_ERROR);
            table_add_styled(table, is_error ? STYLE_BAD : STYLE_PLAIN, outcome->ref);
            add_count(table, outcome->count);
            add_percentage(table, (double)outcome->count / (double)rule_tally_total(rule));
            table_add_styled(table, STYLE_FAINT, outcome->reason);
        }
    }
    table_end(table);
}

static void print_typologies(const struct scorecard *scorecard)
{
    static const struct column columns[] = {
        LEFT("TYPOLOGY"), RIGHT("ALERT AT"), RIGHT("BLOCK AT"), RIGHT("REVIEWS"), RIGHT("BLOCKS"),
        RIGHT("ERRORS"),  RIGHT("MEDIAN"),   RIGHT("P90"),      RIGHT("P99"),     RIGHT("MAX")};
    struct table *table = start_table(columns, COUNT_OF(columns));
    ARRAY_EACH (each, &scorecard->typologies) {
        const struct typology_tally *typology = *each;
        struct spread spread = distribution_spread(&typology->scores);
        add_name(table, typology->name.tenant, typology->name.cfg,
                 typology->is_shadow ? " (shadow)" : "");
        table_add_number(table, typology->alert_threshold);
        table_add_number(table, typology->interdiction_threshold);
        add_count(table, typology->reviews);
        add_count(table, typology->interdictions);
        add_count(table, typology->errors);
        table_add_number(table, spread.median);
        table_add_number(table, spread.p90);
        table_add_number(table, spread.p99);
        table_add_number(table, spread.maximum);
    }
    table_end(table);
}

static void add_sweep_row(struct table *table, struct accuracy point, const char *remark)
{
    table_add_number(table, point.threshold);
    add_accuracy(table, point);
    table_add(table, text_of(remark));
}

static void print_sweeps(const struct scorecard *scorecard, int64_t fraud_count)
{
    static const struct column columns[] = {LEFT("TYPOLOGY"), RIGHT("THRESHOLD"), ACCURACY_COLUMNS,
                                            LEFT("")};
    struct table *table = start_table(columns, COUNT_OF(columns));
    ARRAY_EACH (each, &scorecard->typologies) {
        const struct typology_tally *typology = *each;
        add_name(table, typology->name.tenant, typology->name.cfg, "");
        add_sweep_row(table,
                      peaks_at(&typology->peaks, typology_tally_threshold(typology), fraud_count),
                      "configured");
        struct sweep sweep = peaks_sweep(&typology->peaks, fraud_count);
        size_t stride = (sweep.points.count + SWEEP_ROWS_MAX - 1) / SWEEP_ROWS_MAX;
        for (size_t i = 0; i < sweep.points.count; i++) {
            bool is_best = sweep.points.items[i].threshold == sweep.best.threshold;
            if (is_best || i % stride == 0) {
                table_add(table, TEXT(""));
                add_sweep_row(table, sweep.points.items[i], is_best ? "best F1" : "");
            }
        }
        ARRAY_FINI(&sweep.points);
    }
    table_end(table);
}

static void print_changes(const struct comparison *comparison, int64_t changes_max)
{
    static const struct column columns[] = {LEFT("TIME"), LEFT("PAYMENT"), RIGHT("AMOUNT"),
                                            LEFT("A"),    LEFT("B"),       LEFT("CAUSE")};
    int64_t count = comparison_changed(comparison);
    printf("\nPayments whose verdict changes: %" PRId64 "\n", count);
    for (enum verdict from = 0; (int)from < VERDICTS; from++) {
        for (enum verdict to = 0; (int)to < VERDICTS; to++) {
            if (from != to && MAX(from, to) > VERDICT_PASS && comparison->counts[from][to] > 0)
                printf("  %s to %s: %" PRId64 "\n", verdict_name(from), verdict_name(to),
                       comparison->counts[from][to]);
        }
    }
    if (count == 0)
        return;
    struct arena arena = {0};
    struct table *table = start_table(columns, COUNT_OF(columns));
    int64_t listed = 0;
    ARRAY_EACH (each, &comparison->flagged) {
        const struct flagged_payment *payment = *each;
        if (listed == changes_max || !flagged_payment_is_changed(payment))
            continue;
        const enum verdict *verdicts = payment->compared->verdicts;
        table_add_time(table, payment->time_ms);
        add_name(table, payment->tenant, text_or(payment->end_to_end_id, payment->message_id), "");
        table_add(table, verdict_money(&payment->money, &arena));
        table_add(table, text_of(verdict_name(verdicts[0])));
        table_add(table, text_of(verdict_name(verdicts[1])));
        table_add(table, payment->causes[verdicts[1] > verdicts[0]]);
        listed++;
    }
    table_end(table);
    arena_fini(&arena);
    if (listed < count)
        printf("and %" PRId64 " more; --changes N lists them\n", count - listed);
}

static void print_rates(const struct report *report)
{
    static const struct column columns[] = {LEFT("CONFIGURATION"), RIGHT("PAYMENTS"),
                                            RIGHT("ALERTED"),      RIGHT("RATE"),
                                            RIGHT("BLOCKED"),      RIGHT("RATE")};
    struct table *table = start_table(columns, COUNT_OF(columns));
    for (size_t i = 0; i < report->configuration_count; i++) {
        int64_t judged = comparison_judged(&report->comparison, i);
        table_add_format(table, "%c %s", letter_of(i), report->names[i]);
        add_count(table, judged);
        for (enum verdict verdict = VERDICT_ALERT; verdict <= VERDICT_BLOCK; verdict++) {
            int64_t count = comparison_count(&report->comparison, i, verdict);
            add_count(table, count);
            add_percentage(table, (double)count / (double)judged);
        }
    }
    table_end(table);
}

static void print_accuracy(const struct report *report)
{
    static const struct column columns[] = {LEFT("FLAGGED BY"), ACCURACY_COLUMNS};
    struct label_counts counts = labels_counts(report->labels);
    printf("\nLabels by %s: %" PRId64 " fraud, %" PRId64 " genuine; what is not listed is %s\n",
           label_key_name(counts.key), counts.fraud, counts.genuine,
           counts.unlisted_are_genuine ? "genuine" : "ignored");
    struct table *table = start_table(columns, COUNT_OF(columns));
    for (size_t i = 0; i < report->configuration_count; i++) {
        const struct peaks *decisions = &report->scorecards[i].decisions;
        table_add_format(table, "%c, alert or block", letter_of(i));
        add_accuracy(table, peaks_at(decisions, DECISION_ALERT, counts.fraud));
        table_add_format(table, "%c, block", letter_of(i));
        add_accuracy(table, peaks_at(decisions, DECISION_BLOCK, counts.fraud));
    }
    table_end(table);
}

void backtest_print_shortfalls(const struct report *report, FILE *out)
{
    for (size_t i = 0; i < report->configuration_count; i++) {
        char label[] = "note on ?";
        label[strlen(label) - 1] = letter_of(i);
        if (report->shortfalls[i].count > 0 && out == stdout)
            putchar('\n');
        shortfall_print(out, report->configuration_count > 1 ? text_of(label) : TEXT("note"),
                        report->shortfalls[i]);
    }
}

void backtest_print(const struct report *report, int64_t changes_max)
{
    for (size_t i = 0; i < report->configuration_count; i++) {
        if (report->scorecards[i].evaluations == 0)
            continue;
        printf("Configuration %c\n", letter_of(i));
        print_rules(&report->scorecards[i]);
        print_typologies(&report->scorecards[i]);
        if (report->labels)
            print_sweeps(&report->scorecards[i], labels_counts(report->labels).fraud);
        putchar('\n');
    }

    /* The summary comes last, where it stays on the screen. */
    char first[TIMESTAMP_STRING_SIZE], last[TIMESTAMP_STRING_SIZE];
    printf("Messages: %" PRId64, report->messages);
    if (report->comparison.payments.count > 0)
        printf(", judged from %s to %s", timestamp_format(report->comparison.first_ms, first).data,
               timestamp_format(report->comparison.last_ms, last).data);
    if (report->warming_messages > 0)
        printf(", after %" PRId64 " earlier ones as history", report->warming_messages);
    putchar('\n');
    if (report->configuration_count > 1)
        print_changes(&report->comparison, changes_max);
    print_rates(report);
    if (report->labels)
        print_accuracy(report);
    ARRAY_EACH (caveat, &report->caveats) {
        printf("\nNote: %.*s\n", TEXT_ARG(*caveat));
    }
    backtest_print_shortfalls(report, stdout);
}
