#include "cli/options.h"

#include "common/base/arena.h"
#include "common/base/array.h"
#include "common/base/buffer.h"
#include "common/base/clock.h"
#include "common/base/timestamp.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    SECRET_BYTES_MAX = 65536,
    VARIABLE_SIZE = 96,
    HELP_WIDTH = 100,
    HELP_INDENT = 32,
};

struct argument {
    const struct option *option;
    ARRAY(const char *) given;
    int64_t number;
};

struct arguments {
    ARRAY(struct argument) all;
    ARRAY(const char *) operands;
    struct arena secrets;
};

static const char *variable_of(const struct option *option, const char *suffix,
                               char variable[VARIABLE_SIZE])
{
    snprintf(variable, VARIABLE_SIZE, "DORIA_%s%s", option->name, suffix);
    for (char *c = variable; *c; c++)
        *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
    return variable;
}

static bool size_parse(struct text text, int64_t *bytes)
{
    static const char *const units[][3] = {
        {"", "B", "B"}, {"KB", "KiB", "Ki"}, {"MB", "MiB", "Mi"}, {"GB", "GiB", "Gi"}};
    struct text digits = {text.data, strspn(text.data, "0123456789")};
    if (!text_to_integer(digits, bytes))
        return false;
    for (size_t power = 0; power < COUNT_OF(units); power++) {
        for (size_t i = 0; i < COUNT_OF(units[0]); i++) {
            if (text_equal_ignoring_case(text_from(text, digits.size), text_of(units[power][i])))
                return !__builtin_mul_overflow(*bytes, INT64_C(1) << (10 * power), bytes);
        }
    }
    return false;
}

static bool is_among(const char *word, const char *choices)
{
    for (struct text rest = text_of(choices); rest.size > 0;) {
        if (text_is(text_split(&rest, '|'), word))
            return true;
    }
    return false;
}

static bool check_range(const struct argument *argument, const char *unit, struct error *error)
{
    const struct option *option = argument->option;
    if (argument->number < option->min)
        return FAIL(error, "must be at least %" PRId64 "%s", option->min, unit);
    if (option->max > 0 && argument->number > option->max)
        return FAIL(error, "must be at most %" PRId64 "%s", option->max, unit);
    return true;
}

/* `--grace 5` could as well mean milliseconds. */
static bool needs_unit(const struct option *option, const char *duration)
{
    return isdigit((unsigned char)duration[strlen(duration) - 1]) &&
           !text_is(text_of(option->value), "SECONDS");
}

static bool interpret(struct argument *argument, const char *value, struct error *error)
{
    const struct option *option = argument->option;
    switch (option->kind) {
    case OPTION_TEXT:
    case OPTION_SECRET:
    case OPTION_LIST:
        break;
    case OPTION_SWITCH:
        argument->number = is_among(value, "true|1|yes|on");
        return argument->number || is_among(value, "false|0|no|off") ||
               FAIL(error, "\"%s\" is not true or false", value);
    case OPTION_CHOICE:
        return is_among(value, option->value) ||
               FAIL(error, "\"%s\" is not one of %s", value, option->value);
    case OPTION_INTEGER:
        if (!text_to_integer(text_of(value), &argument->number))
            return FAIL(error, "\"%s\" is not a whole number", value);
        return check_range(argument, "", error);
    case OPTION_DURATION:
        if (!duration_parse(text_of(value), &argument->number))
            return FAIL(error, "\"%s\" is not a duration such as 250ms, 5s or 90d", value);
        if (needs_unit(option, value) && argument->number != 0)
            return FAIL(error, "\"%s\" needs a unit: ms, s, m, h or d", value);
        return check_range(argument, " ms", error);
    case OPTION_SIZE:
        if (!size_parse(text_of(value), &argument->number))
            return FAIL(error, "\"%s\" is not a size such as 64MB", value);
        return check_range(argument, " bytes", error);
    }
    return true;
}

static bool give(struct argument *argument, const char *value, struct error *error)
{
    *ARRAY_PUSH(&argument->given) = value;
    return interpret(argument, value, error);
}

static bool give_from_file(struct arguments *arguments, struct argument *argument, const char *path,
                           struct error *error)
{
    struct buffer content = {0};
    bool ok = buffer_add_file(&content, path, SECRET_BYTES_MAX, error) &&
              give(argument, arena_copy(&arguments->secrets, text_trim(buffer_text(&content))).data,
                   error);
    buffer_fini(&content);
    return ok;
}

static struct argument *find(const struct arguments *arguments, struct text name)
{
    ARRAY_EACH (argument, &arguments->all) {
        if (text_is(name, argument->option->name))
            return argument;
    }
    return NULL;
}

static struct argument *find_flag(const struct arguments *arguments, struct text flag,
                                  bool *from_file)
{
    if (!text_starts_with(flag, TEXT("--"))) {
        ARRAY_EACH (argument, &arguments->all) {
            if (argument->option->letter == flag.data[1])
                return argument;
        }
        return NULL;
    }
    struct text name = text_from(flag, 2);
    struct argument *argument = find(arguments, name);
    *from_file = !argument && text_ends_with(name, TEXT("-file"));
    if (!*from_file)
        return argument;
    argument = find(arguments, (struct text){name.data, name.size - TEXT("-file").size});
    return argument && argument->option->kind == OPTION_SECRET ? argument : NULL;
}

/* Takes the flag at `*next`, and its value. */
static bool take_flag(struct arguments *arguments, struct words words, size_t *next,
                      struct error *error)
{
    const char *word = words.items[(*next)++];
    bool is_long = word[1] == '-';
    struct text flag = {word, is_long ? strcspn(word, "=") : 2};
    const char *value = word[flag.size] ? word + flag.size + is_long : NULL;
    bool from_file = false;
    struct argument *argument = find_flag(arguments, flag, &from_file);
    if (!argument)
        return FAIL(error, "unknown option %.*s", TEXT_ARG(flag));
    if (!value && argument->option->kind == OPTION_SWITCH)
        value = "true";
    if (!value && *next == words.count)
        return FAIL(error, "%.*s needs a value", TEXT_ARG(flag));
    if (!value)
        value = words.items[(*next)++];
    bool ok = from_file ? give_from_file(arguments, argument, value, error)
                        : give(argument, value, error);
    return ok || FAIL_IN(error, "%.*s", TEXT_ARG(flag));
}

static bool take_words(struct arguments *arguments, struct words words, struct error *error)
{
    bool flags_ended = false;
    for (size_t next = 0; next < words.count;) {
        const char *word = words.items[next];
        if (flags_ended || word[0] != '-' || word[1] == '\0') {
            *ARRAY_PUSH(&arguments->operands) = word;
            next++;
        } else if (strcmp(word, "--") == 0) {
            flags_ended = true;
            next++;
        } else if (!take_flag(arguments, words, &next, error)) {
            return false;
        }
    }
    return true;
}

static bool take_default(struct arguments *arguments, struct argument *argument,
                         struct error *error)
{
    const struct option *option = argument->option;
    char variable[VARIABLE_SIZE];
    if (option->is_setting) {
        const char *value = getenv(variable_of(option, "", variable));
        if (value && *value)
            return give(argument, value, error) || FAIL_IN(error, "%s", variable);
        const char *path = getenv(variable_of(option, "_FILE", variable));
        if (path && *path && option->kind == OPTION_SECRET)
            return give_from_file(arguments, argument, path, error) ||
                   FAIL_IN(error, "%s", variable);
    }
    ASSERT(!option->fallback || interpret(argument, option->fallback, error));
    return true;
}

struct arguments *arguments_new(const struct option *const *tables, struct words words,
                                struct error *error)
{
    struct arguments *arguments = NEW(struct arguments);
    for (; *tables; tables++) {
        for (const struct option *option = *tables; option->name; option++)
            *ARRAY_PUSH(&arguments->all) = (struct argument){.option = option};
    }
    bool ok = take_words(arguments, words, error);
    ARRAY_EACH (argument, &arguments->all) {
        ok = ok && (argument->given.count > 0 || take_default(arguments, argument, error));
    }
    if (ok)
        return arguments;
    arguments_free(arguments);
    return NULL;
}

void arguments_free(struct arguments *arguments)
{
    ARRAY_EACH (argument, &arguments->all) {
        ARRAY_FINI(&argument->given);
    }
    ARRAY_FINI(&arguments->all);
    ARRAY_FINI(&arguments->operands);
    arena_fini(&arguments->secrets);
    free(arguments);
}

static const struct argument *declared(const struct arguments *arguments, const char *name)
{
    const struct argument *argument = find(arguments, text_of(name));
    ASSERT(argument != NULL);
    return argument;
}

struct words arguments_operands(const struct arguments *arguments)
{
    return (struct words){arguments->operands.items, arguments->operands.count};
}

struct words arguments_list(const struct arguments *arguments, const char *name)
{
    const struct argument *argument = declared(arguments, name);
    return (struct words){argument->given.items, argument->given.count};
}

bool arguments_time(const struct arguments *arguments, const char *name, int64_t *time_ms,
                    struct error *error)
{
    struct text text = text_of(arguments_text(arguments, name));
    if (!text.data || timestamp_parse(text, time_ms))
        return true;
    /* A bare number would be seconds, where a year is more likely meant. */
    int64_t ago_ms;
    if (!duration_parse(text, &ago_ms) || isdigit((unsigned char)text.data[text.size - 1]))
        return FAIL(error, "--%s: \"%s\" is not like 2026-01-05, 2026-01-05T10:00+07:00 or 12h",
                    name, text.data);
    *time_ms = MAX(clock_now_ms(&system_clock) - ago_ms, TIMESTAMP_MIN_MS);
    return true;
}

bool arguments_has(const struct arguments *arguments, const char *name)
{
    return arguments_list(arguments, name).count > 0;
}

const char *arguments_text(const struct arguments *arguments, const char *name)
{
    struct words given = arguments_list(arguments, name);
    return given.count > 0 ? given.items[given.count - 1]
                           : declared(arguments, name)->option->fallback;
}

bool arguments_is(const struct arguments *arguments, const char *name, const char *choice)
{
    return text_is(text_of(arguments_text(arguments, name)), choice);
}

bool arguments_switch(const struct arguments *arguments, const char *name)
{
    return arguments_number(arguments, name) != 0;
}

int64_t arguments_number(const struct arguments *arguments, const char *name)
{
    return declared(arguments, name)->number;
}

static void print_wrapped(struct text words, int column, FILE *out)
{
    if (column >= HELP_INDENT - 1) {
        fputc('\n', out);
        column = 0;
    }
    while (words.size > 0) {
        struct text word = text_split(&words, ' ');
        if (column + 1 + (int)word.size > HELP_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        column += fprintf(out, "%*s%.*s", MAX(HELP_INDENT - column, 1), "", TEXT_ARG(word));
    }
    fputc('\n', out);
}

static void print_option(const struct option *option, FILE *out)
{
    int column = option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "  ");
    column += fprintf(out, "--%s", option->name);
    if (option->value)
        column += fprintf(out, " %s", option->value);

    struct buffer help = {0};
    char variable[VARIABLE_SIZE];
    buffer_add(&help, text_of(option->help));
    if (option->fallback)
        buffer_format(&help, " (default %s)", option->fallback);
    if (option->kind == OPTION_SECRET)
        buffer_format(&help, "; --%s-file reads it from a file", option->name);
    if (option->is_setting)
        buffer_format(&help, " [%s%s]", variable_of(option, "", variable),
                      option->kind == OPTION_SECRET ? ", or with _FILE" : "");
    print_wrapped(buffer_text(&help), column, out);
    buffer_fini(&help);
}

void options_print_help(const struct option *const *tables, FILE *out)
{
    for (; *tables; tables++) {
        for (const struct option *option = *tables; option->name; option++)
            print_option(option, out);
    }
}
