/* Whether an account repeats an amount, a description or a creditor. */
#include "rules/catalogue/catalogue.h"
#include "rules/history/groups.h"

static const struct parameter parameter_limit = {
    .name = "maxQueryLimit",
    .kind = PARAMETER_COUNT,
    .help = "how many of the newest payments to compare",
};

/* Among the newest `limit` by sending, those within the tolerance of the very newest. */
static struct measure count_similar_amounts(const struct rule_context *context, int64_t limit)
{
    struct sent_walk walk = series_walk_by_sending(series_within(
        series_in_currency(rule_successful_payments(context)), rule_range_ms(context)));
    struct member member;
    if (!sent_walk_next(&walk, &member))
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    amount_units newest = member_units(&member);
    amount_units margin = exact_share(exact_magnitude(newest),
                                      rule_setting(context, &parameter_tolerance)->whole, BILLION);

    int64_t compared = 1;
    uint32_t similar = 1;
    for (; compared < limit && sent_walk_next(&walk, &member); compared++)
        similar += exact_magnitude(member_units(&member) - newest) <= margin;
    return compared < 2 ? measure_exit(EXIT_TOO_LITTLE_HISTORY) : measure_number(similar);
}

static struct measure similar_among_newest(const struct rule_context *context)
{
    return count_similar_amounts(context, rule_setting(context, &parameter_limit)->whole);
}

static struct measure similar_in_window(const struct rule_context *context)
{
    return count_similar_amounts(context, INT64_MAX);
}

static struct measure repeated_creditor(const struct rule_context *context)
{
    struct id creditor = context->input->payment->accounts[SIDE_CREDITOR];
    if (!id_is_set(creditor))
        return measure_no_account(SIDE_CREDITOR);
    struct series series = rule_successful_payments(context);
    int64_t limit = rule_setting(context, &parameter_limit)->whole;
    if (limit == INT64_MAX)
        return series_count(series) < 2
                   ? measure_exit(EXIT_TOO_LITTLE_HISTORY)
                   : measure_number(groups_count_payments_with(series, creditor));

    int64_t compared = 0;
    uint32_t same = 0;
    for (struct member member; compared < limit && series_pop(&series, &member); compared++)
        same += id_equal(member_counterparty(&member), creditor);
    return compared < 2 ? measure_exit(EXIT_TOO_LITTLE_HISTORY) : measure_number(same);
}

struct characters {
    uint32_t items[MESSAGE_DESCRIPTION_BYTES_MAX]; /* each one's bytes, which tell it apart */
    uint32_t count;
};

static void split_characters(struct text text, struct characters *characters)
{
    characters->count = 0;
    while (text.size > 0 && characters->count < COUNT_OF(characters->items)) {
        size_t size = text_character_size(text);
        size = MAX(size, 1);
        uint32_t bytes = 0;
        for (size_t i = 0; i < size; i++)
            bytes = bytes << 8 | (unsigned char)text.data[i];
        characters->items[characters->count++] = bytes;
        text = text_from(text, size);
    }
}

/* Levenshtein's, one row of its table at a time. */
static uint32_t edit_distance(struct text first, struct text second)
{
    if (text_equal(first, second))
        return 0;
    struct characters a, b;
    split_characters(first, &a);
    split_characters(second, &b);

    uint32_t row[MESSAGE_DESCRIPTION_BYTES_MAX + 1];
    for (uint32_t j = 0; j <= b.count; j++)
        row[j] = j;
    for (uint32_t i = 0; i < a.count; i++) {
        uint32_t diagonal = row[0]++;
        for (uint32_t j = 0; j < b.count; j++) {
            uint32_t by_replacing = diagonal + (a.items[i] != b.items[j]);
            uint32_t by_skipping = MIN(row[j], row[j + 1]) + 1;
            diagonal = row[j + 1];
            row[j + 1] = MIN(by_replacing, by_skipping);
        }
    }
    return row[b.count];
}

static struct measure description_change(const struct rule_context *context)
{
    struct series earlier = series_before_current(rule_successful_payments(context));
    struct member previous;
    if (!series_pop(&earlier, &previous))
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    return measure_number(
        edit_distance(context->transfer->description,
                      member_field(&previous, RULE_FIELD_transfer_description).items[0]));
}

const struct rule rule_006 = {
    .name = "006",
    .title = "Similar amounts among the debtor's newest payments",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_limit},
                   {.parameter = &parameter_tolerance},
                   {.parameter = &parameter_range, .is_optional = true}},
    .measure = similar_among_newest,
};

const struct rule rule_007 = {
    .name = "007",
    .title = "Change from the debtor's previous description",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .details = DETAILS(OUTGOING, DETAIL_FIELD(RULE_FIELD_transfer_description)),
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .measure = description_change,
};

const struct rule rule_008 = {
    .name = "008",
    .title = "Repeats of this creditor among the debtor's newest payments",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .details = DETAILS(OUTGOING, DETAIL_COUNTERPARTY),
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_limit, .is_optional = true}},
    .measure = repeated_creditor,
};

const struct rule rule_021 = {
    .name = "021",
    .title = "Similar amounts that the creditor received recently",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_WINDOW,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_tolerance},
                   {.parameter = &parameter_range, .is_optional = true}},
    .measure = similar_in_window,
};
