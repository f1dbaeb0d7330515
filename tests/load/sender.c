#include "tests/load/sender.h"

#include "common/base/map.h"
#include "common/base/random.h"

#include <time.h>

#define SECOND_NS INT64_C(1000000000)
#define LINGER_NS INT64_C(5000000) /* librdkafka's default */

enum {
    FLIGHT_PAYMENTS_MAX = 500
};

struct sender {
    const struct load *load;
    struct log *log;
    int32_t partition_count;
    bool is_unkeyed;
    bool is_ordered;
    struct random random;
    struct made_payment payment;
    struct map accounts_in_flight;
};

int64_t sender_due_ns(const struct load *load, int64_t started_ns, int64_t index)
{
    return started_ns +
           (index - load->first) * SECOND_NS / arguments_number(load->arguments, "rate");
}

static void sleep_until(int64_t time_ns)
{
    struct timespec time = {time_ns / SECOND_NS, time_ns % SECOND_NS};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}

static bool land(struct sender *sender, struct error *error)
{
    map_clear(&sender->accounts_in_flight);
    return LOG(sender->log, flush, error);
}

/* A broker that dies in mid-flight takes some records seconds after others that were sent later. */
static bool keep_order(struct sender *sender, struct error *error)
{
    struct id debtor = {.low = (uint64_t)sender->payment.debtor};
    struct id creditor = {.low = (uint64_t)sender->payment.creditor};
    struct map *in_flight = &sender->accounts_in_flight;
    if ((map_get(in_flight, debtor) || map_get(in_flight, creditor)) && !land(sender, error))
        return false;
    map_put(in_flight, debtor, sender);
    map_put(in_flight, creditor, sender);
    return true;
}

static bool send_message(struct sender *sender, const struct buffer *document, struct error *error)
{
    struct outgoing outgoing = {TOPIC_INGRESS, PARTITION_BY_KEY, .value = buffer_text(document)};
    if (sender->is_unkeyed && !sender->payment.needs_order)
        outgoing.partition =
            (int32_t)random_between(&sender->random, 0, sender->partition_count - 1);
    else
        outgoing.key = sender->payment.end_to_end_id;
    return LOG(sender->log, send, &outgoing, error);
}

static bool send_payment(struct sender *sender, int64_t index, struct error *error)
{
    payment_make(&sender->payment, &sender->load->plan, index);
    bool ok = !sender->is_ordered || keep_order(sender, error);
    for (size_t i = 0; ok && i < sender->payment.count; i++)
        ok = send_message(sender, &sender->payment.documents[i], error);
    return ok;
}

bool sender_run(const struct load *load, struct log *log, int64_t started_ns, struct error *error)
{
    struct sender sender = {load, log, .is_unkeyed = arguments_switch(load->arguments, "unkeyed"),
                            .is_ordered = arguments_switch(load->arguments, "ordered")};
    bool ok = LOG(log, count_partitions, TOPIC_INGRESS, &sender.partition_count, error);
    int64_t end = load->first + load->count, flight_ns = 0;
    for (int64_t index = load->first; ok && index < end;) {
        sleep_until(MAX(sender_due_ns(load, started_ns, index), flight_ns + LINGER_NS));
        flight_ns = clock_steady_ns(&system_clock);
        int64_t last = MIN(index + FLIGHT_PAYMENTS_MAX, end);
        for (; ok && index < last && sender_due_ns(load, started_ns, index) <= flight_ns; index++)
            ok = send_payment(&sender, index, error);
        ok = ok && land(&sender, error);
    }
    payment_fini(&sender.payment);
    map_fini(&sender.accounts_in_flight);
    return ok;
}
