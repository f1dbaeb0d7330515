#include "cli/output/shortfall_printer.h"

#include "cli/output/table.h"

#include <inttypes.h>

void shortfall_print(FILE *out, struct text label, struct shortfall_list shortfalls)
{
    struct arena arena = {0};
    struct table *table = table_new(out, TABLE_WHOLE, (const struct column[2]){0}, 2);
    for (const struct shortfall *each = shortfalls.items;
         each < shortfalls.items + shortfalls.count; each++) {
        table_add_styled(table, STYLE_WARNING, label);
        table_add(table, each->message);
        for (size_t i = 0; i < each->detail_count; i++)
            table_add_note(table, STYLE_PLAIN,
                           arena_format(&arena, "%" PRId64 " × %.*s", each->details[i].count,
                                        TEXT_ARG(each->details[i].subject)));
        table_add_note(table, STYLE_FAINT, text_of(each->advice));
    }
    table_end(table);
    arena_fini(&arena);
}
