#include "common/formats/file/decoding.h"
#include "common/formats/file/input.h"
#include "common/formats/message/reader.h"
#include "common/model/payment/message.h"
#include "tests/unit/unit.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#define COLUMNS "msgId,creDtTm,amount,currency"

/* Each test runs in a process of its own, and these last until it ends. */
static struct arena arena;
static struct input_options options;

static const char *file_of(struct text content)
{
    int descriptor = memfd_create("input", 0);
    ck_assert(write(descriptor, content.data, content.size) == (ssize_t)content.size);
    return arena_format(&arena, "/dev/fd/%d", descriptor).data;
}

/* Each item as "line:document|" or "line!reason|", with ' for ". */
static const char *cut(struct text content)
{
    struct error error;
    struct input *input = input_new((const char *[]){file_of(content)}, 1, &options, &error);
    assert_ok(input != NULL, error);
    struct buffer out = {0};
    struct input_item item;
    for (enum input_result result; (result = input_next(input, &item, &error)) != INPUT_END;) {
        bool ok = result == INPUT_DOCUMENT;
        struct text text = ok ? text_clip(item.document, 1000) : text_of(error.message);
        buffer_format(&out, "%.*s%" PRId64 "%c%.*s|", TEXT_ARG(item.notice), item.line,
                      ok ? ':' : '!', TEXT_ARG(text));
    }
    input_free(input);
    for (size_t i = 0; i < out.size; i++)
        out.data[i] = (char)(out.data[i] == '"' ? '\'' : out.data[i]);
    const char *all = arena_copy(&arena, buffer_text(&out)).data;
    buffer_fini(&out);
    return all;
}

static struct text packed(struct text content)
{
    const char *path = file_of((struct text){"", 0});
    gzFile file = gzopen(path, "wb");
    gzwrite(file, content.data, (unsigned)content.size);
    gzclose(file);
    struct buffer bytes = {0};
    struct error error;
    assert_ok(buffer_add_file(&bytes, path, SIZE_MAX / 2, &error), error);
    struct text result = arena_copy(&arena, buffer_text(&bytes));
    buffer_fini(&bytes);
    return result;
}

static struct text padded(const char *before, size_t size, const char *after)
{
    return arena_format(&arena, "%s%*s%s", before, (int)size, "", after);
}

TEST(input, cuts_json_however_it_is_laid_out)
{
    ck_assert_str_eq(cut(TEXT("\xEF\xBB\xBF{\"a\":\"}\\\"\"}\r\n\r\n{}{}\n{\n}")),
                     "1:{'a':'}\\''}|3:{}|3:{}|4:{\n}|");
    ck_assert_str_eq(cut(TEXT("[\n {\"a\":[{}]},\n {}\n]\n")), "2:{'a':[{}]}|3:{}|");
    ck_assert_str_eq(cut(TEXT("{\"a\":{}}\n{} {}\n{}")), "1:{'a':{}}|2:{}|2:{}|3:{}|");
    ck_assert_str_eq(cut(TEXT(" \n")), "");
    assert_contains(cut(TEXT("[{},")), "1:{}|1!not JSON: the file ends");
}

TEST(input, loses_only_a_broken_line)
{
    const char *line = "{\"a\":[1,{\"b\":\"c\\n\"}],\"d\":{\"e\":2}}";
    for (int size = 1; size < (int)strlen(line); size++) {
        const char *items = cut(arena_format(&arena, "%.*s\n{\"f\":1}\n{\"g\":2}\n", size, line));
        ck_assert_msg(text_ends_with(text_of(items), TEXT("|2:{'f':1}|3:{'g':2}|")), "%s", items);
    }
    ck_assert_str_eq(cut(TEXT("junk\n{\"a\":1}")),
                     "1!not JSON: a message starts with {|2:{'a':1}|");
    ck_assert_str_eq(cut(TEXT("{\n \"a\": {\n  \"b\": 1\n}\n{}")),
                     "1!not JSON: this object is never closed|5:{}|");
    ck_assert_str_eq(cut(TEXT("{\"a\n\"b\n{}")),
                     "1!not JSON: a string in this object is never closed|2!not JSON: a message "
                     "starts with {|3:{}|");
}

TEST(input, cuts_xml_and_finds_the_next_after_a_broken_one)
{
    ck_assert_str_eq(cut(TEXT("<a b='>'><![CDATA[</a>]]><!--</a>--></a><c/>\n<!-- end -->")),
                     "1:<a b='>'><![CDATA[</a>]]><!--</a>--></a>|1:<c/>|");
    ck_assert_str_eq(cut(TEXT("<a><b\n<a></a>")), "1:<a><b\n|2:<a></a>|");
    ck_assert_str_eq(cut(TEXT("<!DOCTYPE a [<!ENTITY b '<c>'>]><a/>\n<a/>")),
                     "1:<!DOCTYPE a [<!ENTITY b '<c>'>]><a/>|2:<a/>|");
}

TEST(input, passes_over_a_document_past_the_size_limit)
{
    assert_contains(cut(padded("{", MESSAGE_BYTES_MAX - 2, "}\n{}")), "1:{ ");
    ck_assert_str_eq(cut(padded("{", MESSAGE_BYTES_MAX - 1, "}\n{}")),
                     "1!larger than 16777216 bytes|2:{}|");
    assert_contains(cut(padded("<a>", MESSAGE_BYTES_MAX - 7, "</a>")), "1:<a> ");
    ck_assert_str_eq(cut(padded("<a>", MESSAGE_BYTES_MAX - 6, "</a>\n<a/>")),
                     "1!larger than 16777216 bytes|2:<a/>|");
}

TEST(input, decodes_and_unpacks)
{
    struct text wide = TEXT("\xFF\xFE{\0\"\0\xE9\0\"\0}\0");
    ck_assert_str_eq(cut(wide), "1:{'é'}|");
    ck_assert_str_eq(cut(packed(wide)), "1:{'é'}|");
    struct text long_file = packed(padded("{}", 300000, "{}"));
    ck_assert_str_eq(cut(long_file), "1:{}|1:{}|");
    assert_contains(cut((struct text){long_file.data, long_file.size - 4}),
                    "gzip data is cut short");
    ck_assert_str_eq(cut(TEXT("<?xml version='1.0' encoding='latin1'?><a>\xE9</a>")),
                     "1:<a>é</a>|");
    assert_contains(cut(TEXT("{\"\xE9\"}\n{}")), "--encoding windows-1252|2:{}|");
    options.encoding = "windows-1252";
    ck_assert_str_eq(cut(TEXT("{\"\x80\"}")), "1:{'€'}|");
    ck_assert_str_eq(cut(padded("{\"é\"}", 100000, "{\"\x80\"}")), "1:{'é'}|1:{'€'}|");
}

TEST(input, decodes_a_whole_file_up_to_a_limit)
{
    struct buffer out = {0};
    struct error error;
    const char *path = file_of(packed(TEXT("\xFE\xFF\0a\0\xE9")));
    assert_ok(decoding_read_file(&out, path, 3, NULL, &error), error);
    assert_text(buffer_text(&out), "aé");
    ck_assert(!decoding_read_file(&out, path, 2, NULL, &error));
    assert_contains(error.message, "larger than 2 bytes");
    buffer_fini(&out);
}

TEST(input, makes_a_transfer_and_a_status_of_a_row)
{
    ck_assert_str_eq(cut(TEXT("March\r\rMSG "
                              "ID;Cre_Dt_Tm;Amount;Currency;Status;Note\r;;;;;\rm;31.01.2026;\"1."
                              "234,50\";EUR;ACCC;\"a;\"\"\"")),
                     "columns not read (--column FIELD=TITLE maps one): Note"
                     "5:{'msgId':'m','creDtTm':'2026-01-31','endToEndId':'m','amount':'1234.50','"
                     "currency':'EUR'}|"
                     "5:{'msgId':'m-ACCC','creDtTm':'2026-01-31','endToEndId':'m','status':'ACCC','"
                     "originalMsgId':'m'}|");
    ck_assert_str_eq(cut(TEXT("\tuetr\tstatus\tstatusTime\tmsgId\n0\tu\tRJCT\t2026-01-31\ts\n")),
                     "2:{'msgId':'s','creDtTm':'2026-01-31','uetr':'u','status':'RJCT'}|");
}

TEST(input, maps_columns_and_fills_in_defaults)
{
    struct text file = TEXT("id,Booked,amount\nm,2026-01-31,5\n");
    assert_contains(cut(file), "--column FIELD=TITLE");
    options.columns = (struct assignments){(const char *[]){"msgId=id", "creDtTm=booked"}, 2};
    assert_contains(cut(file), "1!no column gives currency");
    options.defaults = (struct assignments){(const char *[]){"currency=EUR"}, 1};
    ck_assert_str_eq(
        cut(file),
        "2:{'msgId':'m','creDtTm':'2026-01-31','endToEndId':'m','amount':'5','currency':'EUR'}|");
}

TEST(input, refuses_a_bad_row_alone)
{
    const char *items =
        cut(TEXT(COLUMNS "\nm,2026-01-31,1,234,EUR\nm,03/04/2026,1,EUR\n\"m,2026-01-31,1,EUR\n"
                         "1.2E+15,2026-01-31,1,EUR\n" COLUMNS "\nn,2026-01-31,1,EUR\n"));
    assert_contains(items,
                    "2!the header has 4 cells, but this row has 5|3!creDtTm '03/04/2026' can");
    assert_contains(items, "|4!a quote is never closed|5!msgId '1.2E+15' was rounded");
    assert_contains(items, "as text|7:{'msgId':'n'");
    assert_contains(cut(TEXT(COLUMNS ",Amount\n")), "1!two columns stand for amount");
    assert_contains(cut(padded(COLUMNS "\nm,2026-01-31,1,EUR", 65536 - 18, "\n")), "2:{");
    assert_contains(cut(padded(COLUMNS "\nm,2026-01-31,1,EUR", 65536 - 17, "\n")),
                    "2!the row is longer");
}

static struct text derived_id(const char *items, const char *line)
{
    struct text rest = text_from(text_of(strstr(items, line)), strlen("2:{'msgId':'"));
    return text_split(&rest, '\'');
}

TEST(input, derives_the_same_id_for_the_same_payment_only)
{
    const char *named =
        cut(TEXT("uetr,creDtTm,amount,currency\nu,2026-01-31,1.50,EUR\nu,31.01.2026,1.5,EUR\n"));
    ck_assert(text_starts_with(derived_id(named, "2:{"), TEXT("row-")));
    ck_assert(text_equal(derived_id(named, "2:{"), derived_id(named, "3:{")));
    const char *unnamed =
        cut(TEXT("creDtTm,amount,currency\n2026-01-31,1,EUR\n2026-01-31,1,EUR\n"));
    ck_assert(!text_equal(derived_id(unnamed, "2:{"), derived_id(unnamed, "3:{")));
}

TEST(input, finds_the_same_two_payments_in_every_example)
{
    struct error error;
    struct input *input =
        input_new((const char *[]){DORIA_SOURCE_DIR "/examples/messages"}, 1, &options, &error);
    struct reader *reader = reader_new();
    struct id first[2] = {0};
    size_t count = 0;
    for (struct input_item item; input_next(input, &item, &error) == INPUT_DOCUMENT;) {
        struct readings readings = reader_read(reader, item.document, (struct text){0}, &arena);
        for (size_t i = 0; i < readings.count; i++) {
            const struct message *message = &readings.items[i].message;
            const struct transfer *transfer = &message->transfer;
            assert_text(readings.items[i].reason, "");
            if (message->kind != MESSAGE_TRANSFER)
                continue;
            struct id debtor = party_account_id(message->tenant, &transfer->parties[SIDE_DEBTOR]);
            struct id creditor =
                party_account_id(message->tenant, &transfer->parties[SIDE_CREDITOR]);
            struct id facts =
                ID_OF(transfer->end_to_end_id, transfer->description,
                      arena_format(&arena, "%" PRIx64 " %" PRIx64 " %" PRId64 " %" PRId64,
                                   debtor.low, creditor.low, transfer->time_ms,
                                   transfer_money(transfer)->amount.digits));
            if (count < 2)
                first[count] = facts;
            ck_assert_msg(id_equal(facts, first[count++ % 2]), "%s", item.file);
        }
    }
    ck_assert_uint_eq(count, 8);
    reader_free(reader);
    input_free(input);
}
