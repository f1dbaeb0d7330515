#include "tests/simulation/workload.h"

#include "common/base/timestamp.h"
#include "common/formats/tazama/tazama_json.h"

#include <inttypes.h>

#define FIRST_DATE_MS INT64_C(1767225600000)

enum {
    OPEN_MAX = 8
};

enum keying {
    KEYED,
    UNKEYED,
    SKEWED, /* nearly everything on one partition */
};

struct generator {
    struct workload *workload;
    struct random *random;
    int32_t partition_count;
    int64_t grace_ms;
    enum keying keying;
    int64_t resend_odds; /* where resends are rare, ingest presumes that there are none */
    int64_t account_count;
    int64_t date_ms;
    int64_t at_ms;
    size_t serial;
    struct message open[OPEN_MAX]; /* transfers that may yet get a status */
    size_t open_count;
};

static int64_t between(struct generator *generator, int64_t low, int64_t high)
{
    return random_between(generator->random, low, high);
}

static bool one_in(struct generator *generator, int64_t n)
{
    return random_one_in(generator->random, n);
}

static struct text next_name(struct generator *generator, const char *prefix)
{
    return arena_format(&generator->workload->arena, "%s%zu", prefix, generator->serial++);
}

static struct message new_message(struct generator *generator, enum message_kind kind)
{
    char time[TIMESTAMP_STRING_SIZE];
    generator->date_ms += between(generator, 1, 3 * MINUTE_MS);
    return (struct message){
        .kind = kind,
        .type = family_default_type((enum message_family)kind),
        .tenant = DEFAULT_TENANT,
        .message_id = next_name(generator, "m"),
        .time_ms = generator->date_ms,
        .time_text =
            arena_copy(&generator->workload->arena, timestamp_format(generator->date_ms, time)),
    };
}

static struct message new_transfer(struct generator *generator)
{
    struct arena *arena = &generator->workload->arena;
    struct message message = new_message(generator, MESSAGE_TRANSFER);
    message.transfer.end_to_end_id = next_name(generator, "e");
    message.transfer.instructed = (struct money){{between(generator, 1, 900), 0}, TEXT("XTS")};
    for (size_t side = 0; side < SIDES; side++) {
        int64_t account = between(generator, 1, generator->account_count);
        if (one_in(generator, 50))
            continue;
        message.transfer.parties[side].account = arena_format(arena, "a%" PRId64, account);
        message.transfer.parties[side].entity = arena_format(arena, "p%" PRId64, account / 3);
    }
    return message;
}

static struct message new_status(struct generator *generator, const struct message *transfer)
{
    struct message message = new_message(generator, MESSAGE_STATUS);
    message.transfer.end_to_end_id = transfer->transfer.end_to_end_id;
    message.status = one_in(generator, 6) ? TEXT("RJCT") : TEXT("ACCC");
    return message;
}

static struct text document_of(struct generator *generator, const struct message *message)
{
    struct buffer json = {0};
    tazama_json_write(&(struct json_writer){.out = &json}, NULL, message);
    struct text document = arena_copy(&generator->workload->arena, buffer_text(&json));
    buffer_fini(&json);
    return document;
}

static int32_t partition_for(struct generator *generator, const struct message *message)
{
    if (generator->keying == KEYED)
        return topic_partition_of(message->transfer.end_to_end_id, generator->partition_count);
    if (generator->keying == SKEWED && !one_in(generator, 20))
        return 0;
    return (int32_t)between(generator, 0, generator->partition_count - 1);
}

static void deliver(struct generator *generator, struct delivery delivery)
{
    delivery.sequence = generator->serial++;
    *ARRAY_PUSH(&generator->workload->deliveries) = delivery;
}

/* Returns when it reaches ingress. */
static int64_t add_good(struct generator *generator, const struct message *message, int64_t at_ms)
{
    struct text document = document_of(generator, message);
    struct text key = generator->keying == KEYED ? message->transfer.end_to_end_id : TEXT("");
    *ARRAY_PUSH(&generator->workload->chronological) = document;
    deliver(generator,
            (struct delivery){at_ms, .partition = partition_for(generator, message), .key = key,
                              .document = document, .id = message_identity(message)});
    if (one_in(generator, generator->resend_odds)) {
        deliver(generator, (struct delivery){at_ms + between(generator, 1, 1500),
                                             .partition = partition_for(generator, message),
                                             .key = key, .document = document});
    }
    return at_ms;
}

/* Mostly in bursts, and as late as a producer's batching can make it. */
static int64_t next_time(struct generator *generator)
{
    generator->at_ms +=
        one_in(generator, 8) ? between(generator, 1, 400) : between(generator, 0, 2);
    return generator->at_ms + between(generator, 0, generator->grace_ms);
}

static void add_transfer(struct generator *generator)
{
    struct message transfer = new_transfer(generator);
    int64_t at_ms = add_good(generator, &transfer, next_time(generator));
    if (one_in(generator, 6)) {
        struct message early = new_status(generator, &transfer);
        add_good(generator, &early, MAX(at_ms - between(generator, 1, 1000), 0));
    } else if (one_in(generator, 30) && generator->keying == KEYED) {
        struct message conflicting = transfer;
        conflicting.transfer.instructed.amount.digits++;
        deliver(generator, (struct delivery){
                               at_ms + 1, .partition = partition_for(generator, &transfer),
                               .document = document_of(generator, &conflicting), .is_bad = true});
    }
    size_t place = generator->open_count < OPEN_MAX ? generator->open_count++
                                                    : (size_t)between(generator, 0, OPEN_MAX - 1);
    generator->open[place] = transfer;
}

static void add_status(struct generator *generator)
{
    size_t place = (size_t)between(generator, 0, (int64_t)generator->open_count - 1);
    struct message status = new_status(generator, &generator->open[place]);
    add_good(generator, &status, next_time(generator));
    if (!one_in(generator, 5))
        generator->open[place] = generator->open[--generator->open_count];
}

static void add_bad(struct generator *generator)
{
    struct message unsent = new_transfer(generator);
    struct message orphan = new_status(generator, &unsent);
    struct text document = document_of(generator, &orphan);
    if (one_in(generator, 2))
        document.size /= 2;
    deliver(generator,
            (struct delivery){next_time(generator), .partition = partition_for(generator, &orphan),
                              .document = document, .is_bad = true});
}

static int by_time(const void *a, const void *b)
{
    const struct delivery *first = a, *second = b;
    return first->at_ms != second->at_ms ? COMPARE(first->at_ms, second->at_ms)
                                         : COMPARE(first->sequence, second->sequence);
}

void workload_init(struct workload *workload, struct random *random, int32_t partition_count,
                   int64_t grace_ms)
{
    *workload = (struct workload){0};
    struct generator generator = {workload, random, partition_count, grace_ms,
                                  .date_ms = FIRST_DATE_MS};
    generator.keying = (enum keying)between(&generator, KEYED, SKEWED);
    generator.account_count = between(&generator, 2, 20);
    generator.resend_odds = one_in(&generator, 2) ? 10 : 100;
    bool has_bad = one_in(&generator, 2);
    for (int64_t left = between(&generator, 60, 200); left > 0; left--) {
        if (has_bad && one_in(&generator, 60))
            add_bad(&generator);
        else if (generator.open_count > 0 && one_in(&generator, 2))
            add_status(&generator);
        else
            add_transfer(&generator);
    }
    ARRAY_SORT(&workload->deliveries, by_time);
}

void workload_fini(struct workload *workload)
{
    ARRAY_FINI(&workload->chronological);
    ARRAY_FINI(&workload->deliveries);
    arena_fini(&workload->arena);
}
