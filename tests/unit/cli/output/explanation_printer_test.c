#include "cli/output/explanation_printer.h"
#include "cli/output/verdict_text.h"
#include "tests/unit/common/model/verdict/scene.h"
#include "tests/unit/unit.h"

TEST(explanation, is_printed_for_people)
{
    struct scene *scene = scene_interdicted();
    caveats_add_if(&scene->results.caveats, CAVEAT_INCOMPLETE, true);
    struct evaluation evaluation = scene_evaluate(scene);
    char page[4096] = "";
    FILE *out = fmemopen(page, sizeof page, "w");
    explanation_print(&evaluation, out);
    fclose(out);
    ck_assert(text_starts_with(text_of(page), TEXT("BLOCK  m2\n       Typology drain scored 500")));
    assert_contains(page, "Incomplete: some rules never answered");
    assert_contains(page, "   300  018@1  1    .02      12.346  ≥ 5\n        Far larger\n");
    assert_contains(page, "   500  drain          300       500  interdicts\n");
    assert_contains(page, "1,234,567.50 USD");
    assert_contains(page, "Ayu\\x1b[2J, account 111, bank b1");
    assert_contains(page, "map-7");
    scene_free(scene);
}

TEST(verdict_text, groups_amounts_exactly)
{
    struct arena arena = {0};
    assert_text(verdict_money(&(struct money){{-123456, 0}, TEXT("IDR")}, &arena), "-123,456 IDR");
    assert_text(verdict_money(&(struct money){{1, 5}, TEXT("XAU")}, &arena), "0.00001 XAU");
    assert_text(verdict_money(&(struct money){{999999999999999999, 0}, TEXT("IDR")}, &arena),
                "999,999,999,999,999,999 IDR");
    arena_fini(&arena);
}
