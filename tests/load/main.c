/* The load driver and auditor behind `make bench` and `make chaos`. */
#include "cli/command.h"
#include "tests/load/load.h"

static const struct option options[] = {
    {"count", OPTION_INTEGER, "N", "1000", "Payments", .min = 1},
    {"first", OPTION_INTEGER, "INDEX", "0",
     .help = "The first payment, to go on from an earlier run"},
    {"rate", OPTION_INTEGER, "N", "1000", "Payments a second", .min = 1},
    {"accounts", OPTION_INTEGER, "N", "10000", "To draw from", .min = 2},
    {"hot", OPTION_INTEGER, "PERCENT", "0", "Of the payments go to one account", .max = 100},
    {"seed", OPTION_INTEGER, "N", "1", .help = "Of the IDs, accounts and amounts"},
    {"unkeyed", OPTION_SWITCH,
     .help = "Send each message to any partition, unless its order matters"},
    {"untidy", OPTION_SWITCH, .help = "Payments like those of doria simulate --untidy"},
    {"ordered", OPTION_SWITCH, .help = "Never have two payments of one account in flight"},
    {"config", OPTION_TEXT, "DIR", ".", .help = "For the audit's replay"},
    {0},
};

static bool print(const struct load *load)
{
    struct made_payment payment = {0};
    for (int64_t index = load->first; index < load->first + load->count; index++) {
        payment_make(&payment, &load->plan, index);
        for (size_t i = 0; i < payment.count; i++)
            puts(buffer_string(&payment.documents[i]));
    }
    payment_fini(&payment);
    return true;
}

static bool run(const char *command, const struct arguments *arguments, struct arena *arena,
                struct buffer *out, struct error *error)
{
    static const atomic_bool never = false;
    static const struct logger quiet = {.threshold = LOGGER_ERROR};
    struct json_writer json = {.out = out};
    struct load load = {
        .arguments = arguments,
        .plan = {(uint64_t)arguments_number(arguments, "seed"),
                 arguments_number(arguments, "accounts"), arguments_number(arguments, "hot"),
                 arguments_switch(arguments, "untidy")},
        .first = arguments_number(arguments, "first"),
        .count = arguments_number(arguments, "count"),
        .json = &json,
    };
    if (strcmp(command, "print") == 0)
        return print(&load);
    if (!settings_kafka(arguments, &load.kafka, arena, error))
        return false;
    load.kafka.stop = &never;
    load.kafka.logger = &quiet;
    json_open_object(&json, NULL);
    bool ok = strcmp(command, "drive") == 0   ? load_drive(&load, error)
              : strcmp(command, "floor") == 0 ? load_floor(&load, error)
              : strcmp(command, "audit") == 0 ? load_audit(&load, error)
                                              : FAIL(error, "unknown command %s", command);
    json_close_object(&json);
    return ok && puts(buffer_string(out)) >= 0;
}

int main(int count, char **words)
{
    if (count < 2) {
        fputs("Usage: load print|drive|floor|audit [OPTIONS]\n", stderr);
        options_print_help(OPTION_TABLES(options), stderr);
        return EXIT_CANNOT_RUN;
    }
    struct error error;
    struct arena arena = {0};
    struct buffer out = {0};
    struct arguments *arguments =
        arguments_new(OPTION_TABLES(options, FLEET_SETTINGS),
                      (struct words){(const char *const *)words + 2, (size_t)count - 2}, &error);
    bool ok = arguments && run(words[1], arguments, &arena, &out, &error);
    if (!ok)
        fprintf(stderr, "load: %s\n", error.message);
    if (arguments)
        arguments_free(arguments);
    buffer_fini(&out);
    arena_fini(&arena);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}
