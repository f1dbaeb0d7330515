#include "cli/output/verdict_printer.h"

#include "cli/output/table.h"
#include "cli/output/verdict_text.h"
#include "common/base/logger.h"
#include "common/base/timestamp.h"
#include "common/formats/tazama/evaluation_json.h"
#include "common/model/verdict/explanation.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

enum {
    CAUSES_SHOWN_MAX = 3,
    AMOUNT_WIDTH = 14,
    PARTY_WIDTH_MIN = 8,
    PARTY_WIDTH_MAX = 20,
    DATE_WIDTH = sizeof "2026-01-05 " - 1,
    TIME_OF_DAY_WIDTH = sizeof "10:00:00" - 1,
    /* All but the date, the message and the parties, with the gaps between columns. */
    FIXED_WIDTH = sizeof "VERDICT" - 1 + TIME_OF_DAY_WIDTH + AMOUNT_WIDTH + sizeof "SCORE" - 1 + 12,
    PARTY_WIDTH_BESIDE_DATE_MIN = 12,
};

struct verdict_printer {
    bool as_json;
    bool has_met_json;   /* such records are not counted, so the counts would mislead */
    struct table *table; /* NULL until the first row, whose message sets the widths */
    bool shows_date;
    int64_t counts[DECISIONS];
    struct buffer line;
    struct arena arena;
};

struct verdict_printer *verdict_printer_new(bool as_json)
{
    struct verdict_printer *printer = NEW(struct verdict_printer);
    printer->as_json = as_json;
    return printer;
}

void verdict_printer_free(struct verdict_printer *printer)
{
    if (printer->table) {
        table_end(printer->table);
        fflush(stdout);
    }
    if (!printer->as_json && !printer->has_met_json)
        fprintf(stderr, "%" PRId64 " PASS, %" PRId64 " ALERT, %" PRId64 " BLOCK\n",
                printer->counts[DECISION_PASS], printer->counts[DECISION_ALERT],
                printer->counts[DECISION_BLOCK]);
    buffer_fini(&printer->line);
    arena_fini(&printer->arena);
    free(printer);
}

/* A message's ID is what `explain` takes, so it is never cut: the date and the names give way. */
static void start_table(struct verdict_printer *printer, size_t message_width)
{
    size_t width = terminal_of(stdout).width;
    size_t taken = FIXED_WIDTH + MAX(message_width, strlen("MESSAGE"));
    size_t room = width == 0 ? SIZE_MAX : MAX(width, taken) - taken;
    printer->shows_date = room >= DATE_WIDTH + SIDES * PARTY_WIDTH_BESIDE_DATE_MIN;
    size_t share = (room - (printer->shows_date ? DATE_WIDTH : 0)) / SIDES;
    size_t party_width = MAX(PARTY_WIDTH_MIN, MIN(share, PARTY_WIDTH_MAX));
    const struct column columns[] = {
        {.heading = "VERDICT"},
        {.heading = "TIME UTC"},
        {.heading = "MESSAGE"},
        {"DEBTOR", .width_min = party_width, .width_max = party_width},
        {"CREDITOR", .width_min = party_width, .width_max = party_width},
        {"AMOUNT", .is_right_aligned = true, .width_min = AMOUNT_WIDTH},
        {"SCORE", .is_right_aligned = true},
    };
    printer->table = table_new(stdout, TABLE_STREAMING, columns, COUNT_OF(columns));
}

static void add_time(struct verdict_printer *printer, int64_t time_ms)
{
    char string[TIMESTAMP_STRING_SIZE];
    if (printer->shows_date)
        table_add_time(printer->table, time_ms);
    else
        table_add(
            printer->table,
            text_clip(text_from(timestamp_format(time_ms, string), DATE_WIDTH), TIME_OF_DAY_WIDTH));
}

/* "+400 rule 901 = 12: Ten or more payments in an hour" */
static struct text describe_cause(const struct cause *cause, struct arena *arena)
{
    struct text name = plan_rule_name(cause->rule->id);
    struct text reason = text_or(cause->rule->reason, cause->rule->outcome);
    if (!cause->typology)
        return arena_format(arena, "%.*s %.*s: %.*s", TEXT_ARG(name),
                            TEXT_ARG(cause->rule->outcome), TEXT_ARG(reason));
    struct text weight = verdict_number(cause->weight, arena);
    struct text value = verdict_value(cause->rule, arena);
    return ARENA_JOIN(arena, TEXT("+"), weight, TEXT(" rule "), name,
                      value.size ? TEXT(" = ") : TEXT(""), value, TEXT(": "), reason);
}

static void add_notes(struct verdict_printer *printer, const struct evaluation *evaluation,
                      const struct explanation *explanation)
{
    struct arena *arena = &printer->arena;
    size_t shown = MIN(explanation->cause_count, CAUSES_SHOWN_MAX);
    for (size_t i = 0; i < shown; i++)
        table_add_note(printer->table, STYLE_PLAIN, describe_cause(&explanation->causes[i], arena));
    if (explanation->cause_count > shown)
        table_add_note(printer->table, STYLE_FAINT,
                       arena_format(arena, "and %zu more", explanation->cause_count - shown));
    if (shown == 0 && evaluation->decision != DECISION_PASS)
        table_add_note(printer->table, STYLE_PLAIN,
                       explanation_summary(evaluation, explanation, arena));
    verdict_add_caveats(printer->table, evaluation->caveats);
}

static void print_row(struct verdict_printer *printer, const struct evaluation *evaluation)
{
    struct arena *arena = &printer->arena;
    const struct message *message = &evaluation->message;
    struct explanation explanation = explanation_of(evaluation, arena);
    if (!printer->table)
        start_table(printer, terminal_text_width(message->message_id));
    struct table *table = printer->table;

    table_add_styled(table, verdict_style(evaluation->decision),
                     text_of(decision_name(evaluation->decision)));
    add_time(printer, message->time_ms);
    table_add(table, message->message_id);
    for (int side = 0; side < SIDES; side++) {
        const struct party *party = &message->transfer.parties[side];
        table_add(table, text_or(party->name, text_or(party->account, party->entity)));
    }
    table_add(table, verdict_money(transfer_money(&message->transfer), arena));
    bool is_scored = evaluation->typology_count > 0 && !explanation.typologies[0]->is_shadow;
    table_add(table,
              verdict_number(is_scored ? explanation.typologies[0]->result.score : NAN, arena));
    add_notes(printer, evaluation, &explanation);

    printer->counts[evaluation->decision]++;
    arena_reset(arena);
}

static void print_line(struct buffer *line)
{
    buffer_add_char(line, '\n');
    fwrite(line->data, 1, line->size, stdout);
    line->size = 0;
}

void verdict_printer_evaluation(struct verdict_printer *printer,
                                const struct evaluation *evaluation)
{
    if (!printer->as_json) {
        print_row(printer, evaluation);
        return;
    }
    evaluation_json_write(&(struct json_writer){.out = &printer->line}, NULL, evaluation,
                          EVALUATION_WITH_REASONS);
    print_line(&printer->line);
}

void verdict_printer_interdiction(struct verdict_printer *printer,
                                  const struct interdiction *interdiction)
{
    if (!printer->as_json) {
        print_row(printer, &interdiction->grounds);
        return;
    }
    interdiction_json_write(&(struct json_writer){.out = &printer->line}, NULL, interdiction);
    print_line(&printer->line);
}

/*
 * It is not parsed, which would round its amounts.
 * Only the payment that it quotes can hold controls, within strings, where they can be escaped.
 */
bool verdict_printer_json_record(struct verdict_printer *printer, struct text value,
                                 struct error *error)
{
    if (!text_is_utf8(value))
        return FAIL(error, "the JSON record is not UTF-8");
    if (!printer->as_json && !printer->has_met_json)
        logger_write(
            &command_logger, LOGGER_WARNING, "json_records",
            "records written with --output-format json are printed as they are, not as a table");
    printer->has_met_json = true;
    const unsigned char *bytes = (const unsigned char *)value.data;
    for (size_t i = 0; i < value.size; i++) {
        bool is_c1 = bytes[i] == 0xC2 && bytes[i + 1] < 0xA0;
        i += is_c1;
        if (is_c1 || iscntrl(bytes[i]))
            printf("\\u%04x", bytes[i]);
        else
            putchar_unlocked(bytes[i]);
    }
    putchar('\n');
    return true;
}
