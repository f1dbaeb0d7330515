#include "common/base/json.h"
#include "tests/unit/unit.h"

static struct json *parse(const char *source)
{
    struct error error;
    struct json *root = json_parse(text_of(source), &error);
    assert_ok(root, error);
    return root;
}

TEST(json, errors_give_the_line)
{
    struct error error;
    ck_assert_ptr_null(json_parse(TEXT("{\"a\": 1,\n\"a\": 2}"), &error));
    assert_contains(error.message, "line 2");
    assert_contains(error.message, "duplicate");
    ck_assert_ptr_null(json_parse(TEXT("{} {}"), &error));
    ck_assert_ptr_null(json_parse((struct text){0}, &error));
}

TEST(json, lookups_chain_through_missing_and_mistyped_values)
{
    struct json *root = parse("{\"list\": [\"x\", true, null], \"word\": \"true\"}");
    const struct json *list = json_member(root, "list");
    ck_assert_uint_eq(json_count(list), 3);
    assert_text(json_text(json_item(list, 0)), "x");
    ck_assert(json_is_set(json_item(list, 1)));
    ck_assert(!json_is_set(json_member(root, "word")));
    ck_assert_int_eq(json_kind(json_item(list, 2)), JSON_IS_ABSENT);
    ck_assert_int_eq(json_kind(json_item(list, 3)), JSON_IS_ABSENT);
    assert_text(json_text(json_member(json_item(json_member(list, "no"), 0), "no")), "");
    ck_assert_uint_eq(json_count(root), 0);
    void *cursor = NULL;
    struct text name;
    ck_assert_ptr_null(json_next_member(list, &cursor, &name));
    json_free(root);
}

TEST(json, numbers_may_be_spelled_as_strings)
{
    struct json *good = parse("[-250, \"-250\", \" -2.5e2 \"]");
    struct json *bad = parse("[\"\", \"1x\", \"0x10\", \"nan\", \"1e999\", \"1-2\", true, null]");
    double number;
    for (size_t i = 0; i < json_count(good); i++)
        ck_assert(json_number(json_item(good, i), &number) && number == -250);
    for (size_t i = 0; i < json_count(bad); i++)
        ck_assert_msg(!json_number(json_item(bad, i), &number), "item %zu", i);
    json_free(good);
    json_free(bad);
}

TEST(json, sameness_ignores_only_the_order_of_members)
{
    struct json *all =
        parse("[{\"a\":1,\"b\":[1,2]}, {\"b\":[1,2.0],\"a\":1}, {\"a\":1,\"b\":[2,1]}]");
    ck_assert(json_same(json_item(all, 0), json_item(all, 1)));
    ck_assert(!json_same(json_item(all, 0), json_item(all, 2)));
    ck_assert(!json_same(json_item(all, 0), NULL));
    json_free(all);
}

TEST(json, is_written_back_as_it_was_read)
{
    const char *source = "{\"z\":[1,0.5,{},[]],\"a\\\"b\":null,\"t\":\"é\\n\",\"f\":false}";
    struct json *root = parse(source);
    struct buffer out = {0};
    json_put_value(&(struct json_writer){.out = &out}, NULL, root);
    assert_text(buffer_text(&out), source);
    buffer_fini(&out);
    json_free(root);
}

TEST(json, a_number_keeps_digits_that_no_double_has)
{
    const char *source =
        "{\"1\\\"2\":[true,\"3\\\\\",-4,999999999999.99999],\"a\":9007199254740993}";
    struct json *root = parse(source), *rounded = parse("9007199254740992.0");
    struct buffer out = {0};
    json_put_value(&(struct json_writer){.out = &out}, NULL, root);
    assert_text(buffer_text(&out), source);

    const struct json *number = json_member(root, "a");
    double value;
    ck_assert(json_kind(number) == JSON_IS_NUMBER && json_text(number).size == 0);
    ck_assert(json_number(number, &value) && value == 0x1p53);
    ck_assert(json_same(number, rounded));
    buffer_fini(&out);
    json_free(root);
    json_free(rounded);
}
