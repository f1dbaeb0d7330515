#include "cli/output/explanation_printer.h"

#include "cli/output/table.h"
#include "cli/output/verdict_text.h"
#include "common/base/timestamp.h"
#include "common/model/verdict/explanation.h"

#include <inttypes.h>
#include <math.h>

struct page {
    FILE *out;
    const struct evaluation *evaluation;
    struct explanation explanation;
    struct arena arena;
};

static void print_headline(struct page *page)
{
    static const struct column columns[] = {{0}, {0}};
    const struct evaluation *evaluation = page->evaluation;
    const struct message *message = &evaluation->message;
    struct table *table = table_new(page->out, TABLE_WHOLE, columns, COUNT_OF(columns));
    table_add_styled(table, verdict_style(evaluation->decision),
                     text_of(decision_name(evaluation->decision)));
    if (message->position > 0)
        table_add_format(table, "%.*s, transaction %" PRId32, TEXT_ARG(message->message_id),
                         message->position + 1);
    else
        table_add(table, message->message_id);
    table_add_note(table, STYLE_PLAIN,
                   explanation_summary(evaluation, &page->explanation, &page->arena));
    verdict_add_caveats(table, evaluation->caveats);
    table_end(table);
}

static struct table *start_section(struct page *page, const struct column *columns, size_t count)
{
    fputc('\n', page->out);
    return table_new(page->out, TABLE_WHOLE, columns, count);
}

/* The cells of a rule's row after the first, and its reason below. */
static void add_finding(struct page *page, struct table *table, const struct evaluated_rule *rule,
                        enum style reason_style)
{
    table_add(table, rule->id);
    table_add(table, rule->cfg);
    table_add(table, rule->outcome);
    table_add(table, verdict_value(rule, &page->arena));
    table_add(table, verdict_band(rule, &page->arena));
    table_add_note(table, reason_style, rule->reason);
}

static void print_causes(struct page *page)
{
    static const struct column columns[] = {
        {"WEIGHT", .is_right_aligned = true},
        {.heading = "CAUSE"},
        {.heading = "CFG"},
        {.heading = "OUTCOME"},
        {"VALUE", .is_right_aligned = true},
        {.heading = "BAND"},
    };
    if (page->explanation.cause_count == 0)
        return;
    struct table *table = start_section(page, columns, COUNT_OF(columns));
    for (size_t i = 0; i < page->explanation.cause_count; i++) {
        struct cause cause = page->explanation.causes[i];
        table_add_number(table, cause.weight);
        add_finding(page, table, cause.rule, STYLE_PLAIN);
    }
    table_end(table);
}

/* "+200 rule 901, +150 rule 018": the weights that a score was made from. */
static struct text describe_weights(struct page *page, const struct evaluated_typology *typology)
{
    struct buffer list = {0};
    for (size_t i = 0; i < typology->term_count; i++) {
        struct evaluated_term term = typology->terms[i];
        if (isnan(term.weight) || term.weight == 0)
            continue;
        buffer_format(&list, "%s%+.15g rule %.*s", list.size > 0 ? ", " : "", term.weight,
                      TEXT_ARG(plan_rule_name(page->evaluation->rules[term.rule].id)));
    }
    struct text text = arena_copy(&page->arena, buffer_text(&list));
    buffer_fini(&list);
    return text;
}

static void print_typologies(struct page *page)
{
    static const struct column columns[] = {
        {"SCORE", .is_right_aligned = true, .width_min = sizeof "WEIGHT" - 1},
        {.heading = "TYPOLOGY"},
        {"ALERT AT", .is_right_aligned = true},
        {"BLOCK AT", .is_right_aligned = true},
        {.heading = "EFFECT"},
    };
    struct table *table = start_section(page, columns, COUNT_OF(columns));
    for (size_t i = 0; i < page->evaluation->typology_count; i++) {
        const struct evaluated_typology *typology = page->explanation.typologies[i];
        table_add(table, verdict_number(typology->result.score, &page->arena));
        table_add(table, typology->cfg);
        table_add_number(table, typology->alert_threshold);
        table_add_number(table, typology->interdiction_threshold);
        table_add_styled(
            table, typology->is_shadow ? STYLE_FAINT : verdict_style(typology_decision(typology)),
            text_of(explanation_effect(typology)));
        table_add_note(table, STYLE_FAINT, describe_weights(page, typology));
        table_add_note(table, STYLE_WARNING, typology->result.error);
    }
    table_end(table);
}

static void print_other_rules(struct page *page)
{
    static const struct column columns[] = {
        {"", .width_min = sizeof "WEIGHT" - 1},
        {.heading = "OTHER RULE"},
        {.heading = "CFG"},
        {.heading = "OUTCOME"},
        {"VALUE", .is_right_aligned = true},
        {.heading = "BAND"},
    };
    if (page->explanation.cause_count == page->evaluation->rule_count)
        return;
    struct table *table = start_section(page, columns, COUNT_OF(columns));
    for (size_t i = 0; i < page->evaluation->rule_count; i++) {
        const struct evaluated_rule *rule = &page->evaluation->rules[i];
        if (explanation_names(&page->explanation, rule))
            continue;
        table_add(table, TEXT(""));
        add_finding(page, table, rule, STYLE_FAINT);
    }
    table_end(table);
}

/* Leaves out a fact that is absent. */
static void add_fact(struct table *table, const char *label, struct text value)
{
    if (value.size == 0)
        return;
    table_add_styled(table, STYLE_STRONG, text_of(label));
    table_add(table, value);
}

struct part {
    const char *prefix;
    struct text text;
};

#define JOIN(page, ...)                            \
    join(page, (const struct part[]){__VA_ARGS__}, \
         sizeof((const struct part[]){__VA_ARGS__}) / sizeof(struct part))

/* The parts that are present, with commas between. */
static struct text join(struct page *page, const struct part *parts, size_t count)
{
    struct text joined = {0};
    for (size_t i = 0; i < count; i++) {
        if (parts[i].text.size > 0)
            joined =
                arena_format(&page->arena, "%.*s%s%s%.*s", TEXT_ARG(joined),
                             joined.size > 0 ? ", " : "", parts[i].prefix, TEXT_ARG(parts[i].text));
    }
    return joined;
}

static struct text time_text(struct page *page, int64_t time_ms)
{
    return timestamp_format(time_ms, ARENA_ARRAY(&page->arena, char, TIMESTAMP_STRING_SIZE));
}

static void print_facts(struct page *page)
{
    static const struct column columns[] = {{0}, {0}};
    static const char *const sides[SIDES] = {"Debtor", "Creditor"};
    const struct evaluation *evaluation = page->evaluation;
    const struct message *message = &evaluation->message;
    const struct transfer *transfer = &message->transfer;
    const struct location *place = &transfer->location;

    struct table *table = start_section(page, columns, COUNT_OF(columns));
    add_fact(table, "Amount", verdict_money(transfer_money(transfer), &page->arena));
    for (int side = 0; side < SIDES; side++) {
        const struct party *party = &transfer->parties[side];
        add_fact(table, sides[side],
                 JOIN(page, {"", text_or(party->name, party->entity)}, {"account ", party->account},
                      {"bank ", party->agent}));
    }
    add_fact(table, "For",
             JOIN(page, {"", transfer->description}, {"purpose ", transfer->purpose}));
    add_fact(table, "Place",
             JOIN(page, {"", place->city}, {"", place->region}, {"", place->latitude},
                  {"", place->longitude}));
    add_fact(table, "Message",
             JOIN(page, {"", message->type}, {"status ", message->status},
                  {"dated ", time_text(page, message->time_ms)}));
    add_fact(table, "End to end", transfer->end_to_end_id);
    add_fact(table, "Tenant", message->tenant);
    add_fact(table, "Network map", evaluation->map_cfg);
    add_fact(table, "Conditions",
             arena_format(&page->arena, "revision %" PRId64, evaluation->conditions_revision));
    add_fact(table, "Received", time_text(page, evaluation->received_ms));
    add_fact(table, "Decided", time_text(page, evaluation->decided_ms));
    char id[ID_STRING_SIZE];
    add_fact(table, "Evaluation", id_format(evaluation->id, id));
    table_end(table);
}

void explanation_print(const struct evaluation *evaluation, FILE *out)
{
    struct page page = {.out = out, .evaluation = evaluation};
    page.explanation = explanation_of(evaluation, &page.arena);
    print_headline(&page);
    print_causes(&page);
    print_typologies(&page);
    print_other_rules(&page);
    print_facts(&page);
    arena_fini(&page.arena);
}
