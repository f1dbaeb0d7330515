#include "tests/simulation/workload.h"

#include "common/base/timestamp.h"
#include "common/formats/tazama/tazama_json.h"
#include "common/traffic/untidy.h"

#include <inttypes.h>

#define FIRST_DATE_MS INT64_C(1767225600000)

enum {
    OPEN_MAX = 8,
    BATCH_TRANSFERS_MAX = 4,
};

enum keying {
    KEYED,
    UNKEYED,
    SKEWED, /* nearly everything on one partition */
};

/* An untidy payment that has messages still to come. */
struct unfinished {
    struct untidy_payment payment;
    size_t sent;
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
    struct unfinished unfinished[OPEN_MAX];
    int64_t ordered_ms; /* when the last message whose order matters reaches ingress */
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

static void date(struct generator *generator, struct message *message)
{
    char time[TIMESTAMP_STRING_SIZE];
    message->time_ms = generator->date_ms += between(generator, 1, 3 * MINUTE_MS);
    message->time_text =
        arena_copy(&generator->workload->arena, timestamp_format(message->time_ms, time));
}

static struct message new_message(struct generator *generator, enum message_kind kind)
{
    struct message message = {
        .kind = kind,
        .type = family_default_type((enum message_family)kind),
        .tenant = DEFAULT_TENANT,
        .message_id = next_name(generator, "m"),
    };
    date(generator, &message);
    return message;
}

static struct message new_transfer(struct generator *generator)
{
    struct arena *arena = &generator->workload->arena;
    struct message message = new_message(generator, MESSAGE_TRANSFER);
    message.transfer.end_to_end_id = next_name(generator, "e");
    message.transfer.settled = (struct money){{between(generator, 1, 900), 0}, TEXT("XTS")};
    for (size_t side = 0; side < SIDES; side++) {
        int64_t account = between(generator, 1, generator->account_count);
        if (one_in(generator, 50))
            continue;
        message.transfer.parties[side].account = arena_format(arena, "a%" PRId64, account);
        message.transfer.parties[side].entity = arena_format(arena, "p%" PRId64, account / 3);
        message.transfer.parties[side].agent = TEXT("b1");
    }
    return message;
}

static struct text final_status(struct generator *generator)
{
    return one_in(generator, 6) ? TEXT("RJCT") : TEXT("ACCC");
}

static struct message new_status(struct generator *generator, const struct message *transfer)
{
    struct message message = new_message(generator, MESSAGE_STATUS);
    message.transfer.end_to_end_id = transfer->transfer.end_to_end_id;
    message.status = final_status(generator);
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

static struct text key_for(struct generator *generator, const struct message *message)
{
    return generator->keying == KEYED ? message_ingress_key(message) : TEXT("");
}

static int32_t partition_for(struct generator *generator, struct text key)
{
    if (key.size > 0)
        return topic_partition_of(key, generator->partition_count);
    if (generator->keying == SKEWED && !one_in(generator, 20))
        return 0;
    return (int32_t)between(generator, 0, generator->partition_count - 1);
}

static void deliver(struct generator *generator, struct delivery delivery)
{
    delivery.sequence = generator->serial++;
    delivery.partition = partition_for(generator, delivery.key);
    *ARRAY_PUSH(&generator->workload->deliveries) = delivery;
}

static void add_delivery(struct generator *generator, struct delivery delivery)
{
    *ARRAY_PUSH(&generator->workload->chronological) = delivery.document;
    deliver(generator, delivery);
    if (one_in(generator, generator->resend_odds)) {
        delivery.at_ms += between(generator, 1, 1500);
        delivery.message_id = TEXT("");
        deliver(generator, delivery);
    }
}

/* Returns when it reaches ingress. */
static int64_t add_good(struct generator *generator, const struct message *message, int64_t at_ms)
{
    add_delivery(generator, (struct delivery){at_ms, .key = key_for(generator, message),
                                              .document = document_of(generator, message),
                                              .message_id = message->message_id});
    return at_ms;
}

static int64_t time_before(struct generator *generator, int64_t at_ms)
{
    int64_t earlier_ms = at_ms - between(generator, 1, 1000);
    return MAX(earlier_ms, 0);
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
        add_good(generator, &early, time_before(generator, at_ms));
    } else if (one_in(generator, 30) && generator->keying == KEYED) {
        struct message conflicting = transfer;
        conflicting.transfer.settled.amount.digits++;
        deliver(generator, (struct delivery){at_ms + 1, .key = key_for(generator, &transfer),
                                             .document = document_of(generator, &conflicting),
                                             .is_bad = true});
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

static int64_t add_next_message(struct generator *generator, struct unfinished *unfinished,
                                int64_t at_ms)
{
    struct message *message = &unfinished->payment.messages[unfinished->sent++];
    date(generator, message);
    if (!unfinished->payment.needs_order)
        return add_good(generator, message, at_ms);
    generator->ordered_ms = MAX(generator->ordered_ms, at_ms);
    add_delivery(generator,
                 (struct delivery){generator->ordered_ms, .key = message_ingress_key(message),
                                   .document = document_of(generator, message),
                                   .message_id = message->message_id});
    return generator->ordered_ms;
}

static void add_untidy(struct generator *generator)
{
    struct unfinished *unfinished = &generator->unfinished[between(generator, 0, OPEN_MAX - 1)];
    if (unfinished->sent < unfinished->payment.count) {
        add_next_message(generator, unfinished, next_time(generator));
        return;
    }
    struct message transfer = new_transfer(generator);
    struct untidy_source source = {&transfer, final_status(generator), TEXT("invoice")};
    untidy_payment_make(&unfinished->payment, source, generator->random,
                        &generator->workload->arena);
    unfinished->sent = 0;
    int64_t at_ms = add_next_message(generator, unfinished, next_time(generator));
    while (!unfinished->payment.needs_order && unfinished->sent < unfinished->payment.count &&
           one_in(generator, 4))
        add_next_message(generator, unfinished, time_before(generator, at_ms));
}

/* Several transfers in one message, which tazama_json.h cannot write, and their group status. */
static void add_batch(struct generator *generator)
{
    struct message batch = new_message(generator, MESSAGE_TRANSFER);
    struct buffer json = {0};
    buffer_format(&json,
                  "{\"FIToFICstmrCdtTrf\":{\"GrpHdr\":{\"MsgId\":\"%.*s\",\"CreDtTm\":\"%.*s\"},"
                  "\"CdtTrfTxInf\":[",
                  TEXT_ARG(batch.message_id), TEXT_ARG(batch.time_text));
    for (int64_t left = between(generator, 2, BATCH_TRANSFERS_MAX); left > 0; left--) {
        buffer_add(&json, TEXT("{\"IntrBkSttlmAmt\":{\"Amt\":50,\"Ccy\":\"XTS\"}"));
        for (size_t side = 0; side < SIDES; side++) {
            const char *name = side == SIDE_DEBTOR ? "Dbtr" : "Cdtr";
            buffer_format(&json,
                          ",\"%sAcct\":{\"Id\":{\"Othr\":{\"Id\":\"a%" PRId64 "\"}}},"
                          "\"%sAgt\":{\"FinInstnId\":{\"ClrSysMmbId\":{\"MmbId\":\"b1\"}}}",
                          name, between(generator, 1, generator->account_count), name);
        }
        buffer_add(&json, left > 1 ? TEXT("},") : TEXT("}]}}"));
    }
    int64_t at_ms = next_time(generator);
    struct text document = arena_copy(&generator->workload->arena, buffer_text(&json));
    buffer_fini(&json);
    add_delivery(generator,
                 (struct delivery){at_ms, .document = document, .message_id = batch.message_id});

    struct message status = new_status(generator, &batch);
    status.is_group_status = true;
    status.transfer.message_id = batch.message_id;
    add_good(generator, &status,
             one_in(generator, 3) ? time_before(generator, at_ms) : next_time(generator));
}

static void add_bad(struct generator *generator)
{
    struct message unsent = new_transfer(generator);
    struct message orphan = new_status(generator, &unsent);
    struct text document = document_of(generator, &orphan);
    if (one_in(generator, 2))
        document.size /= 2;
    deliver(generator, (struct delivery){next_time(generator), .key = key_for(generator, &orphan),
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
    bool has_bad = one_in(&generator, 2), is_untidy = one_in(&generator, 2);
    for (int64_t left = between(&generator, 60, 200); left > 0; left--) {
        if (has_bad && one_in(&generator, 60))
            add_bad(&generator);
        else if (is_untidy && one_in(&generator, 30))
            add_batch(&generator);
        else if (is_untidy)
            add_untidy(&generator);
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
