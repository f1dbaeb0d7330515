#include "cli/file_options.h"

#include "cli/settings.h"
#include "common/formats/file/csv_field.h"

const struct option file_options[] = {
    {.name = "encoding",
     .value = "NAME",
     .help = "Encoding of files that are not UTF-8 and do not say, such as windows-1252"},
    {.name = "column",
     .kind = OPTION_LIST,
     .value = "FIELD=TITLE",
     .help = "CSV: the column that holds a field, such as creDtTm=Booked; #5 is the fifth column, "
             "and Date+Time joins two"},
    {.name = "default",
     .kind = OPTION_LIST,
     .value = "FIELD=VALUE",
     .help = "CSV: a field's value where a row has none, such as currency=EUR"},
    {.name = "value",
     .kind = OPTION_LIST,
     .value = "FIELD:WRITTEN=MEANT",
     .help = "CSV: what a cell stands for, such as status:Completed=ACCC"},
    {.name = "decimal",
     .kind = OPTION_CHOICE,
     .value = "point|comma",
     .help = "CSV: the decimal mark, which settles amounts such as 1,234"},
    {.name = "round",
     .kind = OPTION_SWITCH,
     .help = "CSV: round amounts to five decimal places, rather than refuse those with more"},
    {.name = "date-order",
     .kind = OPTION_CHOICE,
     .value = "dmy|mdy",
     .help = "CSV: day or month first, which settles dates such as 03/04/2026"},
    {.name = "time-step",
     .kind = OPTION_DURATION,
     .value = "DURATION",
     .help = "CSV: times are counts of steps of this length, such as 1h, from the start of 1970",
     .min = 1},
    {.name = "order",
     .kind = OPTION_CHOICE,
     .value = "time|given",
     .help = "By date, or as in the files; unless set, CSV is judged and sent by date"},
    {.name = "all-errors",
     .kind = OPTION_SWITCH,
     .help = "Report every line that is wrong, not just the first few with each cause"},
    {0},
};

static struct assignments assignments_of(const struct arguments *arguments, const char *name)
{
    struct words words = arguments_list(arguments, name);
    return (struct assignments){words.items, words.count};
}

bool file_options_read(const struct arguments *arguments, struct input_options *options,
                       struct arena *arena, struct error *error)
{
    *options = (struct input_options){.encoding = arguments_text(arguments, "encoding"),
                                      .columns = assignments_of(arguments, "column"),
                                      .defaults = assignments_of(arguments, "default"),
                                      .values = assignments_of(arguments, "value"),
                                      .rounds = arguments_switch(arguments, "round"),
                                      .time_step_ms = arguments_number(arguments, "time-step")};
    if (arguments_has(arguments, "decimal"))
        options->decimal_mark =
            arguments_is(arguments, "decimal", "point") ? DECIMAL_POINT : DECIMAL_COMMA;
    if (arguments_has(arguments, "date-order"))
        options->date_order = arguments_is(arguments, "date-order", "dmy") ? DATE_ORDER_DAY_FIRST
                                                                           : DATE_ORDER_MONTH_FIRST;
    return settings_zone(arguments, &options->zone, arena, error);
}

bool file_options_give_labels(const struct arguments *arguments)
{
    return csv_field_is_assigned(assignments_of(arguments, "column"), CSV_LABEL) ||
           csv_field_is_assigned(assignments_of(arguments, "default"), CSV_LABEL);
}
