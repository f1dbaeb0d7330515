#include "cli/complaints.h"

#include "common/base/buffer.h"

#include <ctype.h>
#include <inttypes.h>

static bool has_digit(struct text word)
{
    for (size_t i = 0; i < word.size; i++) {
        if (isdigit((unsigned char)word.data[i]))
            return true;
    }
    return false;
}

/* The reason without what differs from line to line: quoted values, and words with digits. */
static struct id cause_of(struct text reason)
{
    struct buffer kept = {0};
    while (reason.size > 0) {
        for (struct text words = text_split(&reason, '"'); words.size > 0;) {
            struct text word = text_split(&words, ' ');
            if (!has_digit(word))
                buffer_add(&kept, word);
        }
        text_split(&reason, '"');
    }
    struct id id = ID_OF(buffer_text(&kept));
    buffer_fini(&kept);
    return id;
}

static struct complaint_cause *find_cause(struct complaints *complaints, struct id id)
{
    for (size_t i = 0; i < complaints->cause_count; i++) {
        if (id_equal(complaints->causes[i].id, id) || i == COMPLAINT_CAUSES_MAX - 1)
            return &complaints->causes[i];
    }
    struct complaint_cause *cause = &complaints->causes[complaints->cause_count++];
    cause->id = id;
    return cause;
}

void complaints_add(struct complaints *complaints, const char *file, int64_t line,
                    struct text reason)
{
    complaints->count++;
    struct complaint_cause *cause = find_cause(complaints, cause_of(reason));
    if (cause->count++ == 0)
        cause->first =
            arena_format(&complaints->arena, "%s:%" PRId64 ": %.*s", file, line, TEXT_ARG(reason));
    if (complaints->shows_all || cause->count <= COMPLAINTS_SHOWN_MAX)
        logger_write(&command_logger, complaints->level, complaints->event, "%s:%" PRId64 ": %.*s",
                     file, line, TEXT_ARG(reason));
}

void complaints_fini(struct complaints *complaints)
{
    for (size_t i = 0; i < complaints->cause_count && !complaints->shows_all; i++) {
        const struct complaint_cause *cause = &complaints->causes[i];
        if (cause->count > COMPLAINTS_SHOWN_MAX)
            logger_write(&command_logger, complaints->level, complaints->event,
                         "%" PRId64 " %s in all (--all-errors lists them) %s %.*s", cause->count,
                         complaints->noun,
                         i == COMPLAINT_CAUSES_MAX - 1 ? "have other causes, such as" : "are like",
                         TEXT_ARG(cause->first));
    }
    arena_fini(&complaints->arena);
}
