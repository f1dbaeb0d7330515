/* Any bytes are read or refused, and what is read survives a trip through Tazama's JSON. */
#include "common/base/json.h"
#include "common/formats/message/reader.h"
#include "common/formats/tazama/tazama_json.h"
#include "common/formats/tazama/tazama_quote.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(struct reader *reader, const struct message *message,
                             struct arena *arena)
{
    struct buffer out = {0};
    tazama_json_write(&(struct json_writer){.out = &out}, NULL, message);
    struct readings again = reader_read(reader, buffer_text(&out), (struct text){0}, arena);
    ASSERT(again.count == 1 && again.items[0].refusal == REFUSAL_NONE);
    const struct message *copy = &again.items[0].message;
    ASSERT(copy->kind == message->kind && copy->time_ms == message->time_ms);
    ASSERT(text_equal(copy->message_id, message->message_id));
    for (int side = 0; side < SIDES && message->kind != MESSAGE_STATUS; side++)
        ASSERT(id_equal(party_account_id(copy->tenant, &copy->transfer.parties[side]),
                        party_account_id(message->tenant, &message->transfer.parties[side])));
    buffer_fini(&out);
}

static void check_quote(const struct message *message, struct text document)
{
    struct buffer out = {0};
    tazama_quote(&(struct json_writer){.out = &out}, NULL, message, document);
    ASSERT(text_is_utf8(buffer_text(&out)) && !memchr(out.data, '\n', out.size));
    buffer_fini(&out);
}

/* What jansson takes for an object is not malformed. */
static void check_syntax(const struct reading *reading, struct text document)
{
    struct error unused;
    struct json *root = json_parse(document, &unused);
    ASSERT(json_kind(root) != JSON_IS_OBJECT || reading->refusal != REFUSAL_MALFORMED);
    json_free(root);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct text document = {(const char *)data, size};
    struct reader *reader = reader_new();
    struct arena arena = {0};
    struct readings readings = reader_read(reader, document, (struct text){0}, &arena);
    ASSERT(readings.count > 0);
    check_syntax(readings.items, document);
    for (const struct reading *each = readings.items; each < readings.items + readings.count;
         each++) {
        ASSERT(text_is_utf8(each->reason) && text_is_utf8(each->message.message_id));
        ASSERT((each->refusal == REFUSAL_NONE) == (each->reason.size == 0));
        if (each->refusal == REFUSAL_NONE) {
            check_round_trip(reader, &each->message, &arena);
            check_quote(&each->message, document);
        }
    }
    arena_fini(&arena);
    reader_free(reader);
    return 0;
}
