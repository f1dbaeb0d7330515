#include "offline/backtest/comparison.h"

#include "common/base/buffer.h"

struct id comparison_identify(const struct message *message)
{
    const struct transfer *transfer = &message->transfer;
    char amount[AMOUNT_STRING_SIZE];
    return ID_OF(message->tenant, transfer->message_id, transfer->time_text,
                 transfer->end_to_end_id, transfer->uetr, transfer->transaction_id,
                 transfer->instruction_id, transfer->parties[SIDE_DEBTOR].account,
                 transfer->parties[SIDE_CREDITOR].account,
                 amount_format(transfer_money(transfer)->amount, amount));
}

static struct flagged_payment *describe(const struct compared_payment *compared,
                                        const struct message *message, struct arena *arena)
{
    const struct transfer *transfer = &message->transfer;
    const struct money *money = transfer_money(transfer);
    struct flagged_payment *flagged = ARENA_NEW(arena, struct flagged_payment);
    *flagged = (struct flagged_payment){
        .compared = compared,
        .tenant = arena_copy(arena, message->tenant),
        .message_id = arena_copy(arena, transfer->message_id),
        .end_to_end_id = arena_copy(arena, transfer->end_to_end_id),
        .time_ms = transfer->time_ms,
        .money = {money->amount, arena_copy(arena, money->currency)},
    };
    for (size_t side = 0; side < SIDES; side++)
        flagged->accounts[side] = arena_copy(arena, transfer->parties[side].account);
    return flagged;
}

static struct text cause_of(const struct evaluation *evaluation, struct arena *arena)
{
    struct buffer cause = {0};
    if (evaluation->blocked)
        buffer_add(&cause, FLOW_RULE_NAME);
    for (size_t i = 0; !evaluation->blocked && i < evaluation->typology_count; i++) {
        const struct evaluated_typology *typology = &evaluation->typologies[i];
        if (typology_decision(typology) != evaluation->decision)
            continue;
        buffer_format(&cause, "%s%.*s = ", cause.size > 0 ? ", " : "", TEXT_ARG(typology->cfg));
        buffer_add_number(&cause, typology->result.score);
    }
    struct text kept = arena_copy(arena, buffer_text(&cause));
    buffer_fini(&cause);
    return kept;
}

static int64_t *count_for(struct comparison *comparison, const struct compared_payment *payment)
{
    return &comparison->counts[payment->verdicts[0]][payment->verdicts[1]];
}

void comparison_add(struct comparison *comparison, size_t configuration,
                    const struct evaluation *evaluation)
{
    const struct message *message = &evaluation->message;
    if (comparison->payments.count == 0)
        comparison->first_ms = comparison->last_ms = message->time_ms;
    comparison->first_ms = MIN(comparison->first_ms, message->time_ms);
    comparison->last_ms = MAX(comparison->last_ms, message->time_ms);

    struct id id = comparison_identify(message);
    struct compared_payment *payment = map_get(&comparison->payments, id);
    if (!payment) {
        payment = ARENA_NEW(&comparison->arena, struct compared_payment);
        map_put(&comparison->payments, id, payment);
        ++*count_for(comparison, payment);
    }
    enum verdict verdict = VERDICT_PASS + evaluation->decision;
    if (verdict <= payment->verdicts[configuration])
        return;
    --*count_for(comparison, payment);
    payment->verdicts[configuration] = verdict;
    ++*count_for(comparison, payment);
    if (verdict == VERDICT_PASS)
        return;
    if (!payment->flagged) {
        payment->flagged = describe(payment, message, &comparison->arena);
        *ARRAY_PUSH(&comparison->flagged) = payment->flagged;
    }
    payment->flagged->causes[configuration] = cause_of(evaluation, &comparison->arena);
}

void comparison_fini(struct comparison *comparison)
{
    ARRAY_FINI(&comparison->flagged);
    map_fini(&comparison->payments);
    arena_fini(&comparison->arena);
}

int64_t comparison_count(const struct comparison *comparison, size_t configuration,
                         enum verdict verdict)
{
    int64_t count = 0;
    for (size_t other = 0; other < VERDICTS; other++)
        count += configuration == 0 ? comparison->counts[verdict][other]
                                    : comparison->counts[other][verdict];
    return count;
}

int64_t comparison_judged(const struct comparison *comparison, size_t configuration)
{
    return (int64_t)comparison->payments.count -
           comparison_count(comparison, configuration, VERDICT_UNJUDGED);
}

int64_t comparison_changed(const struct comparison *comparison)
{
    int64_t count = 0;
    ARRAY_EACH (payment, &comparison->flagged) {
        count += flagged_payment_is_changed(*payment);
    }
    return count;
}

bool flagged_payment_is_changed(const struct flagged_payment *payment)
{
    return payment->compared->verdicts[0] != payment->compared->verdicts[1];
}

const char *verdict_name(enum verdict verdict)
{
    return verdict == VERDICT_UNJUDGED ? "NONE" : decision_name(verdict - VERDICT_PASS);
}
