#include "common/formats/file/sorter.h"

#include "common/base/array.h"
#include "common/base/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* An item but for its texts, which follow it in a run. */
struct entry {
    int64_t time_ms;
    const char *file;
    int64_t line;
    size_t start; /* of its texts, while they are in memory */
    size_t document_size;
    uint32_t label_size;
    uint32_t is_row; /* as wide, so that no padding is written */
};

struct run {
    FILE *file;
    int merges; /* that its items have been through */
    int64_t unread;
    struct entry next;
};

struct sorter {
    size_t bytes_max;
    ARRAY(struct entry) entries;
    struct buffer texts;
    ARRAY(struct run) runs; /* oldest first */
    bool is_complete;
    size_t taken; /* of the entries, where nothing went to a run */
};

struct sorter *sorter_new(size_t bytes_max)
{
    struct sorter *sorter = NEW(struct sorter);
    sorter->bytes_max = bytes_max;
    return sorter;
}

static void close_runs(struct sorter *sorter, size_t first)
{
    while (sorter->runs.count > first)
        fclose(sorter->runs.items[--sorter->runs.count].file);
}

void sorter_free(struct sorter *sorter)
{
    if (!sorter)
        return;
    close_runs(sorter, 0);
    ARRAY_FINI(&sorter->runs);
    ARRAY_FINI(&sorter->entries);
    buffer_fini(&sorter->texts);
    free(sorter);
}

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && folder[0] ? folder : P_tmpdir;
}

static bool fail_in_folder(struct error *error)
{
    return FAIL(error,
                "cannot sort by date in %s: %s (TMPDIR names another folder, and --order given "
                "needs none)",
                temporary_folder(), strerror(errno));
}

static bool create_run(struct run *run, struct error *error)
{
    struct buffer path = {0};
    buffer_format(&path, "%s/doria-sort-XXXXXX", temporary_folder());
    buffer_add_char(&path, '\0');
    int descriptor = mkostemp(path.data, O_CLOEXEC);
    bool ok = (descriptor >= 0 && unlink(path.data) == 0 &&
               (run->file = fdopen(descriptor, "w+")) != NULL) ||
              fail_in_folder(error);
    if (!ok && descriptor >= 0)
        close(descriptor);
    buffer_fini(&path);
    return ok;
}

static size_t texts_size(const struct entry *entry)
{
    return entry->document_size + entry->label_size;
}

static bool write_entry(struct run *run, const struct entry *entry, const char *texts)
{
    run->unread++;
    return fwrite(entry, sizeof *entry, 1, run->file) == 1 &&
           fwrite(texts, 1, texts_size(entry), run->file) == texts_size(entry);
}

static bool read_next(struct run *run)
{
    return run->unread == 0 || fread(&run->next, sizeof run->next, 1, run->file) == 1;
}

/* Adds a run that is written, or closes one that could not be. */
static bool finish_run(struct sorter *sorter, struct run *run, bool is_written, struct error *error)
{
    if (is_written && fseek(run->file, 0, SEEK_SET) == 0 && read_next(run)) {
        *ARRAY_PUSH(&sorter->runs) = *run;
        return true;
    }
    fail_in_folder(error);
    fclose(run->file);
    return false;
}

/* Of equals, the oldest. NULL once all have been read. */
static struct run *earliest_run(struct sorter *sorter, size_t first)
{
    struct run *earliest = NULL;
    for (size_t i = first; i < sorter->runs.count; i++) {
        struct run *run = &sorter->runs.items[i];
        if (run->unread > 0 && (!earliest || run->next.time_ms < earliest->next.time_ms))
            earliest = run;
    }
    return earliest;
}

/* Leaves the entry's texts at the start of the sorter's. */
static bool take_entry(struct sorter *sorter, struct run *run, struct entry *entry)
{
    *entry = run->next;
    entry->start = 0;
    run->unread--;
    size_t size = texts_size(entry);
    return fread(buffer_reserve(&sorter->texts, size), 1, size, run->file) == size &&
           read_next(run);
}

static bool merge_runs(struct sorter *sorter, size_t first, struct error *error)
{
    struct run merged = {.merges = sorter->runs.items[first].merges + 1};
    if (!create_run(&merged, error))
        return false;
    bool ok = true;
    struct entry entry;
    for (struct run *run; ok && (run = earliest_run(sorter, first));)
        ok = take_entry(sorter, run, &entry) && write_entry(&merged, &entry, sorter->texts.data);
    if (ok)
        close_runs(sorter, first);
    return finish_run(sorter, &merged, ok, error);
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    return a->time_ms != b->time_ms ? COMPARE(a->time_ms, b->time_ms) : COMPARE(a->start, b->start);
}

static bool spill(struct sorter *sorter, struct error *error)
{
    struct run run = {0};
    if (!create_run(&run, error))
        return false;
    ARRAY_SORT(&sorter->entries, compare_entries);
    bool ok = true;
    ARRAY_EACH (entry, &sorter->entries)
        ok = ok && write_entry(&run, entry, sorter->texts.data + entry->start);
    sorter->entries.count = sorter->texts.size = 0;
    ok = finish_run(sorter, &run, ok, error);
    while (ok && sorter->runs.count >= SORTER_MERGE_RUNS_MAX) {
        size_t first = sorter->runs.count - SORTER_MERGE_RUNS_MAX;
        if (sorter->runs.items[first].merges != sorter->runs.items[sorter->runs.count - 1].merges)
            break;
        ok = merge_runs(sorter, first, error);
    }
    return ok;
}

bool sorter_add(struct sorter *sorter, const struct input_item *item, struct error *error)
{
    ASSERT(!sorter->is_complete && item->document.size > 0);
    if (sorter->texts.size + sorter->entries.count * sizeof(struct entry) > sorter->bytes_max &&
        !spill(sorter, error))
        return false;
    *ARRAY_PUSH(&sorter->entries) = (struct entry){.time_ms = item->time_ms,
                                                   .file = item->file,
                                                   .line = item->line,
                                                   .start = sorter->texts.size,
                                                   .document_size = item->document.size,
                                                   .label_size = (uint32_t)item->label.size,
                                                   .is_row = item->is_row};
    buffer_add(&sorter->texts, item->document);
    buffer_add(&sorter->texts, item->label);
    return true;
}

static bool complete(struct sorter *sorter, struct error *error)
{
    sorter->is_complete = true;
    if (sorter->runs.count == 0) {
        ARRAY_SORT(&sorter->entries, compare_entries);
        return true;
    }
    bool ok = spill(sorter, error);
    ARRAY_FINI(&sorter->entries);
    buffer_fini(&sorter->texts);
    return ok;
}

enum input_result sorter_next(struct sorter *sorter, struct input_item *item, struct error *error)
{
    if (!sorter->is_complete && !complete(sorter, error))
        return INPUT_REFUSED;
    struct entry entry;
    struct run *run = earliest_run(sorter, 0);
    if (sorter->taken < sorter->entries.count) {
        entry = sorter->entries.items[sorter->taken++];
    } else if (!run) {
        return INPUT_END;
    } else if (!take_entry(sorter, run, &entry)) {
        fail_in_folder(error);
        return INPUT_REFUSED;
    }
    const char *texts = sorter->texts.data + entry.start;
    *item = (struct input_item){.file = entry.file,
                                .line = entry.line,
                                .document = {texts, entry.document_size},
                                .label = {texts + entry.document_size, entry.label_size},
                                .is_row = entry.is_row,
                                .time_ms = entry.time_ms};
    return INPUT_DOCUMENT;
}
