#include "offline/backtest/report.h"

#include "common/base/embedded.h"

#define PAGE_PATH TEXT("offline/backtest/backtest.html")
#define PAGE_SLOT "@REPORT@"

void report_add(struct report *report, size_t configuration, const struct evaluation *evaluation)
{
    struct subject subjects[SIDES];
    size_t count = report->labels ? labels_find(report->labels, &evaluation->message, subjects) : 0;
    scorecard_add(&report->scorecards[configuration], evaluation, subjects, count);
    comparison_add(&report->comparison, configuration, evaluation);
}

void report_fini(struct report *report)
{
    for (size_t i = 0; i < CONFIGURATIONS_MAX; i++)
        scorecard_fini(&report->scorecards[i]);
    comparison_fini(&report->comparison);
    labels_free(report->labels);
    ARRAY_FINI(&report->caveats);
    arena_fini(&report->arena);
}

void report_write_page(const struct report *report, int64_t changes_max, struct buffer *out)
{
    const struct embedded_file *page = embedded_find(PAGE_PATH);
    const char *slot = page ? strstr(page->content.data, PAGE_SLOT) : NULL;
    ASSERT(slot);
    struct buffer json = {0};
    report_write_json(report, changes_max, &json);

    buffer_add(out, (struct text){page->content.data, (size_t)(slot - page->content.data)});
    /* Only "<" can end a script element early, and in JSON it occurs only within strings. */
    for (size_t i = 0; i < json.size; i++) {
        if (json.data[i] == '<')
            buffer_add(out, TEXT("\\u003c"));
        else
            buffer_add_char(out, json.data[i]);
    }
    buffer_add(out, text_of(slot + strlen(PAGE_SLOT)));
    buffer_fini(&json);
}
