#include "common/base/memory.h"
#include "common/formats/message/other_kinds.h"
#include "tests/unit/unit.h"

TEST(other_kinds, finds_a_type_within_a_text)
{
    static const char *const cases[][2] = {
        {"urn:iso:std:iso:20022:tech:xsd:camt.056.001.08", "camt.056.001.08"},
        {"urn:swift:xsd:$camt.029.001.03.ch.01", "camt.029.001.03"},
        {"admi.002", "admi.002"},
        {"camt.053.x", "camt.053"},
        {"urn:iso:std:iso:20022:tech:xsd:head.001.001.02", ""},
        {"http://www.w3.org/2001/XMLSchema", ""},
        {"report.001", ""},
        {"camt.0530", ""},
        {"camt.05", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_text(type_named_in(text_of(cases[i][0])), cases[i][1]);
}

static bool ignores(const char *names, const char *type, const char *root)
{
    struct ignored_kinds ignored = {0};
    struct error error;
    size_t number;
    assert_ok(ignored_kinds_add(&ignored, text_of(names), &error), error);
    return ignored_kinds_find(&ignored, (struct other_kind){text_of(type), text_of(root)}, &number);
}

TEST(other_kinds, are_ignored_by_area_type_version_or_root)
{
    ck_assert(ignores("camt", "camt.056.001.08", ""));
    ck_assert(ignores("admi.002, CAMT.056,", "camt.056.001.08", ""));
    ck_assert(ignores("camt.056.001.08", "camt.056.001.08", ""));
    ck_assert(ignores("Heartbeat", "", "Heartbeat"));
    ck_assert(!ignores("camt.056.001.09", "camt.056.001.08", ""));
    ck_assert(!ignores("camt.056.001.08", "camt.056", ""));
    ck_assert(!ignores("camt.05", "camt.056", ""));
    ck_assert(!ignores("camt.056", "", ""));
}

TEST(other_kinds, never_include_one_that_is_read)
{
    static const char *const names[] = {"pacs.008", "PACS.004.001.09", "pacs", "pain.001",
                                        "PmtRtr"};
    struct error error;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ck_assert(!ignored_kinds_add(&(struct ignored_kinds){0}, text_of(names[i]), &error));
        assert_contains(error.message, "never skipped");
    }
    ck_assert(!ignored_kinds_add(&(struct ignored_kinds){0}, TEXT("camt.*"), &error));
    assert_contains(error.message, "not a kind");
}

TEST(other_kinds, are_limited_in_number)
{
    struct ignored_kinds ignored = {0};
    struct error error;
    for (size_t i = 0; i < IGNORED_KINDS_MAX; i++)
        assert_ok(ignored_kinds_add(&ignored, TEXT("camt"), &error), error);
    ck_assert(!ignored_kinds_add(&ignored, TEXT("camt"), &error));
}
