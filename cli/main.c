#include "cli/command.h"
#include "cli/commands/commands.h"
#include "common/base/memory.h"

#include <errno.h>

static const struct command *const commands[] = {
#define X(name) &name##_command,
    COMMANDS(X)
#undef X
        NULL,
};

/* Lists every command, or those of one family. */
static void print_commands(struct text family, FILE *out)
{
    fputs("Usage: doria COMMAND [OPTIONS]\n\n", out);
    if (family.size == 0)
        fputs("Real-time fraud and money-laundering monitoring for ISO 20022 payments.\n\n", out);
    fputs("Commands:\n", out);
    for (const struct command *const *command = commands; *command; command++) {
        struct text name = text_of((*command)->name);
        if (family.size == 0 || text_equal(text_split(&name, ' '), family))
            fprintf(out, "  %-20s %s\n", (*command)->name, (*command)->summary);
    }
    fputs(
        "\n`doria COMMAND --help` tells more, and `doria --version` prints the version.\n"
        "Exit status: 0 done; 1 done, but input was rejected or a check failed; 2 could not run.\n",
        out);
}

static void print_help(const struct command *command)
{
    printf("Usage: doria %s [OPTIONS]%s%s\n\n%s\n\nOptions:\n", command->name,
           command->operands ? " " : "", command->operands ? command->operands : "",
           command->description);
    options_print_help(command->options, stdout);
}

static bool asks_for_help(struct words words)
{
    for (size_t i = 0; i < words.count && strcmp(words.items[i], "--") != 0; i++) {
        if (strcmp(words.items[i], "--help") == 0 || strcmp(words.items[i], "-h") == 0)
            return true;
    }
    return false;
}

/* Takes the command's name off `words`. With no match, sets `*family` if the first is one. */
static const struct command *take_command(struct words *words, struct text *family)
{
    for (const struct command *const *command = commands; *command; command++) {
        struct text second = text_of((*command)->name);
        struct text first = text_split(&second, ' ');
        if (words->count == 0 || !text_is(first, words->items[0]))
            continue;
        *family = first;
        size_t length = second.size > 0 ? 2 : 1;
        if (length == 1 || (words->count > 1 && text_is(second, words->items[1]))) {
            *words = (struct words){words->items + length, words->count - length};
            return *command;
        }
    }
    return NULL;
}

static bool check_operands(const struct command *command, struct words operands,
                           struct error *error)
{
    if (operands.count < command->operands_min)
        return FAIL(error, "%s needs %s", command->name, command->operands);
    if (operands.count > command->operands_max)
        return FAIL(error, "unexpected \"%s\"", operands.items[command->operands_max]);
    return true;
}

static enum exit_status run_command(const struct command *command, struct words words,
                                    struct error *error)
{
    if (asks_for_help(words)) {
        print_help(command);
        return EXIT_DONE;
    }
    enum exit_status status = EXIT_CANNOT_RUN;
    struct arguments *arguments = arguments_new(command->options, words, error);
    if (arguments && check_operands(command, arguments_operands(arguments), error)) {
        status = command->run(arguments, error);
    } else {
        struct error cause = *error;
        error_set(error, "%s; see `doria %s --help`", cause.message, command->name);
    }
    if (arguments)
        arguments_free(arguments);
    return status;
}

static enum exit_status run(struct words words, struct error *error)
{
    if (words.count == 1 && strcmp(words.items[0], "--version") == 0) {
        puts("doria " DORIA_VERSION);
        return EXIT_DONE;
    }
    struct text family = {0};
    const struct command *command = take_command(&words, &family);
    if (command)
        return run_command(command, words, error);
    if (asks_for_help(words) || (words.count == 1 && strcmp(words.items[0], "help") == 0)) {
        print_commands(family, stdout);
        return EXIT_DONE;
    }
    print_commands(family, stderr);
    size_t known = family.size > 0;
    if (words.count > known)
        error_set(error, "unknown command \"%s\"", words.items[known]);
    return EXIT_CANNOT_RUN;
}

int main(int count, char **words)
{
    struct error error = {0};
    enum exit_status status =
        run((struct words){(const char *const *)words + 1, (size_t)MAX(count, 1) - 1}, &error);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        error_set(&error, "cannot write the output: %s", strerror(errno));
        status = EXIT_CANNOT_RUN;
    }
    if (status != EXIT_DONE && error.message[0])
        logger_write(&command_logger, LOGGER_ERROR, "failed", "%s", error.message);
    return (int)status;
}
