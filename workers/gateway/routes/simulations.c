/* Made-up payments. They become real history, so a setting must allow them. */
#include "common/formats/tazama/tazama_json.h"
#include "common/traffic/traffic.h"
#include "workers/gateway/routes/handlers.h"

/* For all its messages, which go one after another to keep their order. */
#define ATTACK_LIMIT_MS (5 * PATIENCE_MS)

/* Answers if it returns false. */
static bool check_allowed(struct call *call)
{
    if (call->gateway->options->allows_simulations)
        return true;
    call_fail(call, HTTP_NOT_FOUND, NULL,
              "Simulations are off. Start the gateway with --allow-simulations");
    return false;
}

void simulations_submit(struct call *call)
{
    if (check_allowed(call))
        messages_submit(call);
}

static int64_t end_of(const struct traffic_options *options)
{
    struct traffic *traffic = traffic_new(options);
    int64_t end_ms = options->start_ms;
    for (const struct message *message; (message = traffic_next(traffic));)
        end_ms = message->time_ms;
    traffic_free(traffic);
    return end_ms;
}

static struct outgoing record_of(struct call *call, struct message message, int64_t earlier_ms)
{
    char time[TIMESTAMP_STRING_SIZE], transfer_time[TIMESTAMP_STRING_SIZE];
    message.time_ms -= earlier_ms;
    message.time_text = timestamp_format(message.time_ms, time);
    message.transfer.time_ms -= earlier_ms;
    message.transfer.time_text = timestamp_format(message.transfer.time_ms, transfer_time);

    struct buffer document = {0};
    tazama_json_write(&(struct json_writer){.out = &document}, NULL, &message);
    struct outgoing record = {
        .topic = TOPIC_INGRESS,
        .partition = PARTITION_BY_KEY,
        .key = arena_copy(call->arena, message_ingress_key(&message)),
        .value = arena_copy(call->arena, buffer_text(&document)),
        .tenant = call->tenant,
    };
    buffer_fini(&document);
    return record;
}

/* An attack can take days, so it is dated to end now. Returns the number of its payments. */
static int64_t compose(struct call *call, const struct scenario *attack)
{
    struct traffic_options options = {
        .scenario = attack,
        .seed = call->gateway->attack_count++,
        .start_ms = call->received_ms,
        .tenant = call->tenant,
    };
    int64_t length_ms = end_of(&options) - options.start_ms;
    struct traffic *traffic = traffic_new(&options);
    int64_t payments = traffic_count(traffic);
    call->unsent = ARENA_ARRAY(call->arena, struct outgoing, 2 * (size_t)payments);
    for (const struct message *message; (message = traffic_next(traffic));)
        call->unsent[call->unsent_count++] = record_of(call, *message, length_ms);
    traffic_free(traffic);
    return payments;
}

static void send_next(struct call *call)
{
    if (call->unsent_count == 0) {
        call_reply(call, HTTP_OK);
        return;
    }
    call->message = *call->unsent++;
    call->unsent_count--;
    call_hand_to(call, call->gateway->publisher);
}

void simulations_attack(struct call *call)
{
    if (!check_allowed(call))
        return;
    struct error unknown;
    const struct scenario *attack = scenario_find(call->segments[0], &unknown);
    if (!attack || attack->kind != SCENARIO_ATTACK) {
        call_fail(call, HTTP_NOT_FOUND, NULL, "There is no such attack. /v1/features lists them");
        return;
    }
    if (call->gateway->options->health->kafka_is_away) {
        call_answer(call, &call_unavailable);
        return;
    }
    json_open_object(&call->json, NULL);
    json_put_integer(&call->json, "payments", compose(call, attack));
    json_close_object(&call->json);
    call->step = send_next;
    if (call_defer(call, ATTACK_LIMIT_MS))
        send_next(call);
}
