#include "workers/gateway/server/watch.h"

#include "common/base/clock.h"

struct admission {
    struct id id;
    struct id content;
    int32_t position;
    bool is_routed;
    struct admission *next_of_message;
    struct admission *next_of_content;
    const struct watch *taken_by;
};

static struct id message_key(struct text tenant, struct text message_id)
{
    return ID_OF(tenant, message_id);
}

/* What ingest compares to tell a resend from a conflict, whatever the position. */
static struct id content_key(const struct message *message)
{
    return ID_OF(message->tenant, message->message_id, message->sender,
                 family_name(message_family(message)),
                 {(const char *)&message->digest, sizeof message->digest});
}

/* Returns the admission that was first under the key before. */
static struct admission *put_first(struct map *map, struct id key, struct admission *admission)
{
    struct admission *previous = map_remove(map, key);
    map_put(map, key, admission);
    return previous;
}

void admissions_add(struct admissions *admissions, const struct payment *payment,
                    struct arena *arena)
{
    const struct message *message = &payment->message;
    struct admission *admission = ARENA_NEW(arena, struct admission);
    admission->id = payment->id;
    admission->content = content_key(message);
    admission->position = message->position;
    admission->is_routed = payment->plan_id != 0;
    admission->next_of_message = put_first(
        &admissions->by_message, message_key(message->tenant, message->message_id), admission);
    admission->next_of_content = put_first(&admissions->by_content, admission->content, admission);
    map_put(&admissions->by_id, admission->id, admission);
}

void admissions_fini(struct admissions *admissions)
{
    map_fini(&admissions->by_id);
    map_fini(&admissions->by_message);
    map_fini(&admissions->by_content);
}

void watch_init(struct watch *watch, struct text tenant, int64_t limit_ms)
{
    int64_t now_ms = clock_steady_ms(&system_clock);
    *watch = (struct watch){
        .is_set = true,
        .tenant = tenant,
        .started_ms = now_ms,
        .deadline_ms = now_ms + limit_ms,
    };
}

void watch_expect(struct watch *watch, const struct message *sent)
{
    *ARRAY_PUSH(&watch->sent) =
        (struct expected){message_identity(sent), content_key(sent), sent->is_group_status};
}

static void take(struct watch *watch, struct admission *admission)
{
    admission->taken_by = watch;
    if (admission->is_routed)
        *ARRAY_PUSH(&watch->routed) = (struct routed){admission->id, admission->position};
}

/* By content too, since a group status is stored once for each transfer that it concludes. */
static enum watch_state find_sent(struct watch *watch, struct admissions *admissions)
{
    bool is_whole = true;
    ARRAY_EACH (sent, &watch->sent) {
        /* A later group's position can be one that the first group gave to a transfer. */
        bool has_own = !sent->is_group_status || sent == watch->sent.items;
        const struct admission *own = has_own ? map_get(&admissions->by_id, sent->id) : NULL;
        if (own && !id_equal(own->content, sent->content))
            return WATCH_CONFLICT;
        struct admission *alike = map_get(&admissions->by_content, sent->content);
        is_whole &= own || (alike && sent->is_group_status);
        for (; alike && alike->taken_by != watch; alike = alike->next_of_content)
            take(watch, alike);
    }
    return is_whole ? WATCH_FOR_VERDICTS : WATCH_FOR_INGEST;
}

static enum watch_state find_named(struct watch *watch, struct admissions *admissions)
{
    struct admission *first =
        map_get(&admissions->by_message, message_key(watch->tenant, watch->message_id));
    for (struct admission *each = first; each; each = each->next_of_message)
        take(watch, each);
    return first ? WATCH_FOR_VERDICTS : WATCH_FOR_INGEST;
}

static int compare_positions(const void *a, const void *b)
{
    return COMPARE(((const struct routed *)a)->position, ((const struct routed *)b)->position);
}

void watch_see_admissions(struct watch *watch, struct admissions *admissions)
{
    watch->routed.count = 0;
    watch->state =
        watch->sent.count > 0 ? find_sent(watch, admissions) : find_named(watch, admissions);
    if (watch->state == WATCH_FOR_VERDICTS && watch->routed.count == 0)
        watch->state = WATCH_UNROUTED;
    ARRAY_SORT(&watch->routed, compare_positions);
}

void watch_see_evaluation(struct watch *watch, const struct evaluation *evaluation)
{
    if (watch->verdict_count == 0 || evaluation->decision > watch->decision) {
        watch->decision = evaluation->decision;
        watch->gravest.size = 0;
        evaluation_json_write(&(struct json_writer){.out = &watch->gravest}, NULL, evaluation,
                              watch->style);
    }
    char id[ID_STRING_SIZE];
    struct json_writer json = {&watch->verdicts, .needs_comma = watch->verdict_count++ > 0};
    json_open_object(&json, NULL);
    json_put_text(&json, "evaluationID", id_format(evaluation->id, id));
    evaluation_json_put_verdict(&json, evaluation);
    json_close_object(&json);
    if (watch->verdict_count == watch->routed.count)
        watch->state = WATCH_JUDGED;
}

void watch_put_verdicts(const struct watch *watch, struct json_writer *json)
{
    json_open_array(json, "evaluations");
    buffer_add(json->out, buffer_text(&watch->verdicts));
    json_close_array(json);
}

void watch_fini(struct watch *watch)
{
    ARRAY_FINI(&watch->sent);
    ARRAY_FINI(&watch->routed);
    buffer_fini(&watch->gravest);
    buffer_fini(&watch->verdicts);
}
