#include "cli/commands/commands.h"
#include "cli/output/progress.h"
#include "common/base/timestamp.h"
#include "common/formats/tazama/tazama_json.h"
#include "common/traffic/traffic.h"

#include <inttypes.h>

enum {
    WRITE_BYTES = 64 * 1024
};

static const struct option simulate_options[] = {
    {"seed", OPTION_INTEGER, "N", "1", .help = "Another seed gives other people and payments"},
    {"count", OPTION_INTEGER, "N", NULL,
     "Payments; by default 1000, or for an attack enough to play it out", .min = 1,
     .max = TRAFFIC_COUNT_MAX},
    {"accounts", OPTION_INTEGER, "N", NULL,
     "Accounts in normal traffic; by default a tenth of the count, at least 50",
     .min = TRAFFIC_ACCOUNTS_MIN, .max = TRAFFIC_ACCOUNTS_MAX},
    {"start", OPTION_TEXT, "TIME", "2026-01-05T08:00:00Z",
     .help = "When the first payment is made: an ISO 8601 time, or now"},
    {"tenant", OPTION_TEXT, "NAME", NULL, .help = "Written as each message's TenantId"},
    {"untidy", OPTION_SWITCH,
     .help = "Add reused references, pending and late statuses, returns, retries, group statuses, "
             "placeholders and accounts written in several ways"},
    {0},
};

static bool read_options(const struct arguments *arguments, struct traffic_options *options,
                         struct error *error)
{
    *options = (struct traffic_options){
        .scenario = scenario_find(text_of(arguments_operands(arguments).items[0]), error),
        .seed = (uint64_t)arguments_number(arguments, "seed"),
        .count = arguments_number(arguments, "count"),
        .accounts = arguments_number(arguments, "accounts"),
        .tenant = text_of(arguments_text(arguments, "tenant")),
        .is_untidy = arguments_switch(arguments, "untidy"),
    };
    if (!options->scenario)
        return false;
    if (arguments_has(arguments, "tenant") && !tenant_check(options->tenant, error))
        return FAIL_IN(error, "--tenant");
    const char *start = arguments_text(arguments, "start");
    if (strcmp(start, "now") == 0)
        options->start_ms = clock_now_ms(&system_clock);
    else if (!timestamp_parse(text_of(start), &options->start_ms))
        return FAIL(error, "--start: \"%s\" is not a time such as 2026-01-05T08:00:00Z, or now",
                    start);
    return true;
}

/* It stops if the output fails, which main() reports. */
static void print_traffic(struct traffic *traffic, bool is_untidy)
{
    struct progress progress = progress_start("payments made");
    bool shows_progress = terminal_of(stdout).width == 0;
    struct buffer lines = {0};
    for (const struct message *message; !ferror(stdout) && (message = traffic_next(traffic));) {
        struct json_writer json = {.out = &lines};
        if (is_untidy)
            tazama_json_write(&json, NULL, message);
        else
            tazama_json_write_padded(&json, message);
        buffer_add_char(&lines, '\n');
        if (lines.size < WRITE_BYTES)
            continue;
        fwrite(lines.data, 1, lines.size, stdout);
        lines.size = 0;
        int64_t count = traffic_started(traffic);
        if (shows_progress)
            progress_update(&progress, count, (double)count / (double)traffic_count(traffic));
    }
    progress_clear(&progress);
    fwrite(buffer_string(&lines), 1, lines.size, stdout);
    buffer_fini(&lines);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct traffic_options options;
    if (!read_options(arguments, &options, error))
        return EXIT_CANNOT_RUN;
    struct traffic *traffic = traffic_new(&options);
    print_traffic(traffic, options.is_untidy);
    int64_t count = traffic_started(traffic);
    bool ok = count == traffic_count(traffic) ||
              FAIL(error, "the year 9999 ends after %" PRId64 " payments; start earlier", count);
    traffic_free(traffic);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}

const struct command simulate_command = {
    .name = "simulate",
    .operands = "SCENARIO",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Print made-up payments: normal traffic and attacks",
    .description =
        "Prints payments between invented people as JSON lines in time order, each a pacs.008 and\n"
        "then its pacs.002. The same options give the same bytes. Any other options give other\n"
        "message IDs and accounts, so runs can be sent to one fleet without touching each other.\n"
        "\n"
        "Scenarios, and the pack in rules/packs that catches each:\n"
        "  normal            People and shops, each paying about once a day\n"
        "  velocity          starter: one account pays a new payee every few seconds\n"
        "  money-mule        starter: strangers pay one account, minutes apart\n"
        "  structuring       starter: one account repeats an amount just under a round figure\n"
        "  high-value        starter: five usual payments, then one hundreds of times as large\n"
        "  geography         starter: payments from places of low, medium and high risk\n"
        "  account-takeover  account-takeover: an account is emptied from far away\n"
        "  scam              scams-and-mules: victims pay a new account, which passes it on\n"
        "  laundering        laundering: money is gathered, sent round a ring and scattered\n"
        "  all               Normal traffic with each attack once, if half the count can hold it\n"
        "\n"
        "  doria simulate velocity | doria replay --config rules/packs/starter -\n"
        "  doria simulate all --count 100000 --seed 7 | doria send -",
    .options = OPTION_TABLES(simulate_options),
    .run = run,
};
