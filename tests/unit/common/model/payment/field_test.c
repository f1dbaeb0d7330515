/* The table of fields against the schemas that name them too. */
#include "common/base/embedded.h"
#include "common/base/json.h"
#include "common/formats/message/reader.h"
#include "rules/history/rule_field.h"
#include "tests/unit/unit.h"

static struct json *embedded_json(const char *path)
{
    struct error error;
    struct json *json = json_parse(embedded_find(text_of(path))->content, &error);
    ck_assert_msg(json, "%s", error.message);
    return json;
}

TEST(field, flat_names_are_those_of_the_ingress_schema)
{
    struct json *schema = embedded_json("schemas/ingress.avsc");
    const struct json *fields = json_member(schema, "fields");
    size_t count = 0;
    for (enum field field = 0; field < FIELDS; field++) {
        const char *name = field_definitions[field].flat_name;
        if (name)
            assert_text(json_text(json_member(json_item(fields, count++), "name")), name);
    }
    ck_assert_uint_eq(json_count(fields), count);
    json_free(schema);
}

static void assert_lists(const struct json *names, enum rule_field begin, enum rule_field end)
{
    ck_assert_uint_eq(json_count(names), end - begin);
    for (enum rule_field field = begin; field < end; field++) {
        size_t i = 0;
        while (i < json_count(names) &&
               !text_is(json_text(json_item(names, i)), rule_field_name(field)))
            i++;
        ck_assert_msg(i < json_count(names), "the schema lacks %s", rule_field_name(field));
    }
}

TEST(field, rule_names_are_those_of_the_definition_schema)
{
    struct json *schema = embedded_json("schemas/json/rule-definition.schema.json");
    const struct json *definitions = json_member(schema, "$defs");
    const struct json *texts = json_member(json_member(definitions, "text"), "anyOf");
    assert_lists(json_member(json_member(definitions, "keptText"), "enum"), 0,
                 (enum rule_field)RULE_FIELDS_PAST);
    assert_lists(json_member(json_item(texts, 1), "enum"), (enum rule_field)RULE_FIELDS_PAST,
                 RULE_FIELDS);
    json_free(schema);
}

static bool is_text(enum field field)
{
    const struct field_definition *definition = &field_definitions[field];
    return definition->is_kept && definition->flat_name && field >= FIELD_transfer_end_to_end_id &&
           field < FIELD_message_status;
}

TEST(field, each_text_of_a_flat_transfer_reaches_its_own_member_and_the_rules)
{
    struct flat_pair pairs[FIELDS] = {
        {TEXT("msgId"), TEXT("m")},
        {TEXT("creDtTm"), TEXT("2026-01-05T10:00:00Z")},
        {TEXT("amount"), TEXT("1")},
        {TEXT("currency"), TEXT("CURRENCY")},
    };
    size_t count = 4;
    for (enum field field = 0; field < FIELDS; field++) {
        const struct field_definition *definition = &field_definitions[field];
        struct text name = text_of(definition->flat_name);
        if (is_text(field))
            pairs[count++] =
                (struct flat_pair){name, text_or(text_of(definition->rule_name), name)};
    }
    struct arena arena = {0};
    struct reader *reader = reader_new();
    const struct reading *reading = reader_read_flat(reader, pairs, count, TEXT(""), &arena).items;
    assert_text(reading->reason, "");

    const struct flat_pair *pair = pairs + 4;
    for (enum field field = 0; field < FIELDS; field++) {
        if (is_text(field))
            assert_text(field_text(&reading->message, field), pair++->value.data);
    }
    for (enum rule_field field = 0; field < RULE_FIELDS; field++)
        assert_text(rule_field_text(&reading->message, field),
                    field == RULE_FIELD_transfer_currency ? "CURRENCY" : rule_field_name(field));
    reader_free(reader);
    arena_fini(&arena);
}
