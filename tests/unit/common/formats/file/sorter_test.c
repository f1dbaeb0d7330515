#include "common/formats/file/sorter.h"
#include "tests/unit/unit.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    TIMES = 7
};

static struct text document_of(int64_t line, char string[TEXT_INTEGER_SIZE])
{
    return text_of_integer(line * line, string);
}

static bool add_items(struct sorter *sorter, int64_t count, struct error *error)
{
    char string[TEXT_INTEGER_SIZE];
    for (int64_t line = 1; line <= count; line++) {
        struct input_item item = {.file = "march.csv",
                                  .line = line,
                                  .document = document_of(line, string),
                                  .is_row = line % 3 == 0,
                                  .time_ms = -line * 3 % TIMES,
                                  .label = line % 2 ? TEXT("fraud") : TEXT("")};
        if (!sorter_add(sorter, &item, error))
            return false;
    }
    return true;
}

static void assert_sorts(size_t bytes_max, int64_t count)
{
    struct error error;
    struct sorter *sorter = sorter_new(bytes_max);
    assert_ok(add_items(sorter, count, &error), error);
    struct input_item item, last = {.time_ms = INT64_MIN};
    char string[TEXT_INTEGER_SIZE];
    for (int64_t i = 0; i < count; i++, last = item) {
        assert_ok(sorter_next(sorter, &item, &error) == INPUT_DOCUMENT, error);
        ck_assert(item.time_ms > last.time_ms ||
                  (item.time_ms == last.time_ms && item.line > last.line));
        ck_assert(text_equal(item.document, document_of(item.line, string)));
        ck_assert(item.is_row == (item.line % 3 == 0));
        assert_text(item.label, item.line % 2 ? "fraud" : "");
        ck_assert_str_eq(item.file, "march.csv");
    }
    ck_assert(sorter_next(sorter, &item, &error) == INPUT_END);
    sorter_free(sorter);
}

TEST(sorter, orders_by_time_and_keeps_the_order_of_equals_in_any_memory)
{
    assert_sorts(SIZE_MAX, 0);
    assert_sorts(SIZE_MAX, 500);
    assert_sorts(1000, 500);
    /* Without memory, each item is a run. */
    assert_sorts(0, SORTER_MERGE_RUNS_MAX - 1);
    assert_sorts(0, SORTER_MERGE_RUNS_MAX);
    assert_sorts(0, SORTER_MERGE_RUNS_MAX + 1);
    assert_sorts(0, (int64_t)SORTER_MERGE_RUNS_MAX * (SORTER_MERGE_RUNS_MAX + 2) + 3);
}

TEST(sorter, leaves_no_name_in_the_folder_and_says_when_it_cannot_write_there)
{
    char folder[] = "/tmp/doria-sorter-test-XXXXXX";
    ck_assert(mkdtemp(folder) && setenv("TMPDIR", folder, 1) == 0);
    struct error error;
    struct sorter *sorter = sorter_new(0);
    assert_ok(add_items(sorter, 5, &error), error);
    ck_assert(rmdir(folder) == 0);
    ck_assert(!add_items(sorter, 1, &error));
    assert_contains(error.message, folder);
    assert_contains(error.message, "--order given");
    sorter_free(sorter);
}
