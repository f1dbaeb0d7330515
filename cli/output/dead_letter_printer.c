#include "cli/output/dead_letter_printer.h"

#include "cli/output/table.h"

#include <inttypes.h>

struct dead_letter_printer {
    struct table *table; /* NULL for JSON */
    struct buffer line;
};

struct dead_letter_printer *dead_letter_printer_new(bool as_json)
{
    static const struct column columns[] = {
        {"CODE", .width_min = 11},
        {"RECEIVED", .width_min = 19},
        {"ORIGIN", .width_min = 24},
        {"MESSAGE", .width_max = 40},
    };
    struct dead_letter_printer *printer = NEW(struct dead_letter_printer);
    if (!as_json)
        printer->table = table_new(stdout, TABLE_STREAMING, columns, COUNT_OF(columns));
    return printer;
}

void dead_letter_printer_free(struct dead_letter_printer *printer)
{
    if (printer->table)
        table_end(printer->table);
    buffer_fini(&printer->line);
    free(printer);
}

static void put_bytes(struct json_writer *json, const char *name, const char *hex_name,
                      struct text bytes)
{
    if (text_is_utf8(bytes)) {
        json_put_text(json, name, bytes);
        return;
    }
    struct buffer hex = {0};
    for (size_t i = 0; i < bytes.size; i++)
        buffer_format(&hex, "%02x", (unsigned char)bytes.data[i]);
    json_put_text(json, hex_name, buffer_text(&hex));
    buffer_fini(&hex);
}

static void print_json(struct buffer *line, const struct dead_letter *letter)
{
    line->size = 0;
    struct json_writer json = {.out = line};
    json_open_object(&json, NULL);
    json_put_text(&json, "code", letter->code);
    json_put_text(&json, "reason", letter->reason);
    json_put_text(&json, "topic", letter->topic);
    json_put_integer(&json, "partition", letter->origin.partition);
    json_put_integer(&json, "offset", letter->origin.offset);
    json_put_integer(&json, "position", letter->position);
    json_put_time(&json, "receivedAt", letter->received_ms);
    json_put_optional(&json, "tenantId", letter->tenant);
    json_put_optional(&json, "msgId", letter->message_id);
    json_put_optional(&json, "traceparent", letter->traceparent);
    if (letter->time_zone_header.size > 0)
        put_bytes(&json, "timeZone", "timeZoneHex", letter->time_zone_header);
    put_bytes(&json, "key", "keyHex", letter->key);
    put_bytes(&json, "value", "valueHex", letter->value);
    json_put_integer(&json, "valueSize", letter->value_size);
    json_close_object(&json);
    puts(buffer_string(line));
}

void dead_letter_printer_add(struct dead_letter_printer *printer, const struct dead_letter *letter)
{
    struct table *table = printer->table;
    if (!table) {
        print_json(&printer->line, letter);
        return;
    }
    table_add(table, letter->code);
    table_add_time(table, letter->received_ms);
    table_add_format(table, "%.*s/%d@%" PRId64, TEXT_ARG(letter->topic), letter->origin.partition,
                     letter->origin.offset);
    table_add(table, letter->message_id);
    table_add_note(table, STYLE_PLAIN, letter->reason);
}
