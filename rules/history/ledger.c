#include "rules/history/ledger.h"

#include "rules/history/heap.h"

#include <math.h>

/* Opens a gap at `position`, and is the item there, to be assigned. */
#define INSERT(array, position)                                                        \
    ((void)ARRAY_PUSH(array),                                                          \
     memmove((array)->items + (position) + 1, (array)->items + (position),             \
             ((array)->count - 1 - (position)) * sizeof(__typeof__(*(array)->items))), \
     &(array)->items[position])

static void set_amount(struct ledger_transfer *transfer, struct amount amount)
{
    /* Eighteen digits and a sign fit in 61 bits. */
    ASSERT(amount_is_valid(amount));
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion"
    transfer->digits = amount.digits;
    transfer->scale = amount.scale;
#pragma GCC diagnostic pop
}

struct ledger_transfer ledger_transfer_of(const struct payment *payment)
{
    const struct money *money = transfer_money(&payment->message.transfer);
    struct ledger_transfer transfer = {
        .moment = payment_sent_moment(payment),
        .currency = code_of(money->currency),
        .status = LEDGER_NONE,
    };
    set_amount(&transfer, money->amount);
    return transfer;
}

static struct moment moment_at(const struct ledger *ledger, enum order order, uint32_t position)
{
    return order == ORDER_BY_STATUS
               ? ledger->statuses.items[position].moment
               : ledger->transfers.items[ledger_number_at(ledger, position)].moment;
}

uint32_t ledger_find(const struct ledger *ledger, enum order order, uint32_t begin, uint32_t end,
                     struct moment moment)
{
    /* Most searches end at the newest or near it, so close in from there in doubling steps. */
    if (begin == end || moment_compare(moment_at(ledger, order, end - 1), moment) < 0)
        return end;
    for (uint32_t step = 1; step <= (end - begin) / 2; step *= 2) {
        if (moment_compare(moment_at(ledger, order, end - step), moment) < 0)
            begin = end - step + 1;
        else
            end -= step;
    }
    while (begin < end) {
        uint32_t middle = begin + (end - begin) / 2;
        if (moment_compare(moment_at(ledger, order, middle), moment) < 0)
            begin = middle + 1;
        else
            end = middle;
    }
    return begin;
}

static uint32_t find_transfer(const struct ledger *ledger, struct moment moment)
{
    uint32_t count = (uint32_t)ledger->transfers.count;
    int order = count > 0 ? moment_compare(moment, ledger->newest) : 1;
    if (order >= 0)
        return order > 0 ? count : count - 1;
    return ledger_find(ledger, ORDER_BY_TRANSFER, 0, count, moment);
}

/* How the status at a position compares with a message. */
static int compare_status(const struct ledger *ledger, uint32_t position,
                          const struct payment *payment)
{
    const struct ledger_status *status = &ledger->statuses.items[position];
    int order = moment_compare(status->moment, payment_moment(payment));
    return order != 0 ? order
                      : moment_compare(ledger->transfers.items[status->transfer].moment,
                                       payment_sent_moment(payment));
}

const struct ledger_transfer *ledger_find_payment(const struct ledger *ledger,
                                                  const struct payment *payment)
{
    struct moment sent = payment_sent_moment(payment);
    uint32_t position = find_transfer(ledger, sent);
    if (position == ledger->transfers.count)
        return NULL;
    const struct ledger_transfer *found =
        &ledger->transfers.items[ledger_number_at(ledger, position)];
    return moment_compare(found->moment, sent) == 0 ? found : NULL;
}

/* The indexes must look again at how this payment counts, in both orders. */
static void forget_payment(struct ledger *ledger, const struct ledger_transfer *transfer,
                           enum change change)
{
    if (!ledger->indexes)
        return;
    indexes_forget(ledger->indexes, ORDER_BY_TRANSFER, find_transfer(ledger, transfer->moment),
                   change);
    if (transfer->status != LEDGER_NONE)
        indexes_forget(ledger->indexes, ORDER_BY_STATUS, transfer->status, change);
}

static void set_latest(struct ledger *ledger, struct ledger_transfer *transfer, uint32_t position)
{
    forget_payment(ledger, transfer, CHANGE_OF_STATUS);
    transfer->status = position & LEDGER_NONE;
    if (ledger->indexes && position != LEDGER_NONE)
        indexes_forget(ledger->indexes, ORDER_BY_STATUS, position, CHANGE_OF_STATUS);
}

/* One that is returned wholly, at once or in parts, has its full amount, as a failed one does. */
static void apply_return(struct ledger_transfer *transfer, struct ledger_return *entry)
{
    entry->before = *transfer;
    amount_units left = amount_to_units((struct amount){transfer->digits, transfer->scale}) -
                        amount_to_units(entry->amount);
    transfer->is_returned |= left <= 0;
    set_amount(transfer, transfer->is_returned ? entry->paid : amount_of_units(left));
}

static bool is_pending(const struct ledger *ledger, uint32_t position,
                       const struct status_codes *statuses)
{
    return status_codes_meaning(statuses, ledger->statuses.items[position].code) == STATUS_PENDING;
}

static void step_forward(struct ledger *ledger, const struct status_codes *statuses)
{
    uint32_t position = ledger->cursor++;
    struct ledger_status *status = &ledger->statuses.items[position];
    struct ledger_transfer *transfer = &ledger->transfers.items[status->transfer];
    bool is_return = status->code == CODE_OF_RETURN, is_first = transfer->status == LEDGER_NONE;
    ledger->replaced_count += is_return || !is_first;
    if (is_return) {
        forget_payment(ledger, transfer, CHANGE_OF_PAYMENT);
        apply_return(transfer, &ledger->details->returns.items[status->replaced]);
    } else if (is_first || !is_pending(ledger, position, statuses) ||
               is_pending(ledger, transfer->status, statuses)) {
        status->replaced = transfer->status;
        set_latest(ledger, transfer, position);
    }
}

static void step_back(struct ledger *ledger)
{
    uint32_t position = --ledger->cursor;
    const struct ledger_status *status = &ledger->statuses.items[position];
    struct ledger_transfer *transfer = &ledger->transfers.items[status->transfer];
    bool is_return = status->code == CODE_OF_RETURN;
    if (is_return) {
        forget_payment(ledger, transfer, CHANGE_OF_PAYMENT);
        *transfer = ledger->details->returns.items[status->replaced].before;
    } else if (transfer->status == position) {
        set_latest(ledger, transfer, status->replaced);
    }
    ledger->replaced_count -= is_return || transfer->status != LEDGER_NONE;
}

void ledger_move_to(struct ledger *ledger, const struct payment *payment,
                    const struct status_codes *statuses)
{
    while (ledger->cursor > 0 && compare_status(ledger, ledger->cursor - 1, payment) > 0)
        step_back(ledger);
    while (ledger->cursor < ledger->statuses.count &&
           compare_status(ledger, ledger->cursor, payment) <= 0)
        step_forward(ledger, statuses);
}

void ledger_rewind(struct ledger *ledger)
{
    while (ledger->cursor > 0)
        step_back(ledger);
}

static struct ledger_details *details_of(struct ledger *ledger)
{
    if (!ledger->details)
        ledger->details = NEW(struct ledger_details);
    return ledger->details;
}

void ledger_hide_from_indexes(struct ledger *ledger, const struct ledger_transfer *transfer)
{
    uint32_t hidden = transfer ? (uint32_t)(transfer - ledger->transfers.items) + 1 : 0;
    uint32_t was_hidden = ledger->details ? ledger->details->hidden : 0;
    if (hidden == was_hidden)
        return;
    if (was_hidden != 0)
        forget_payment(ledger, &ledger->transfers.items[was_hidden - 1], CHANGE_OF_PAYMENT);
    if (transfer)
        forget_payment(ledger, transfer, CHANGE_OF_PAYMENT);
    details_of(ledger)->hidden = hidden;
}

static void record_text(struct ledger_details *details, struct text text)
{
    ARRAY_RESERVE(&details->texts, details->texts.count + text.size + 1);
    if (text.size > 0)
        memcpy(details->texts.items + details->texts.count, text.data, text.size);
    details->texts.count += text.size;
    *ARRAY_PUSH(&details->texts) = '\0';
}

static void record_fields(struct ledger_details *details, const struct message *message)
{
    *ARRAY_PUSH(&details->starts) = details->texts.count;
    for (enum rule_field field = 0; (int)field < RULE_FIELDS_PAST; field++) {
        if (!(details->kept & DETAIL_FIELD(field)))
            continue;
        struct field_values values = rule_field_values(message, field);
        for (size_t i = 0; i < rule_field_past_values(field); i++)
            record_text(details, values.items[i]);
    }
}

static void record_details(struct ledger *ledger, const struct payment *payment, enum side side,
                           uint32_t kept)
{
    struct ledger_details *details = details_of(ledger);
    const struct transfer *transfer = &payment->message.transfer;
    details->kept = kept;
    if (kept & DETAIL_COUNTERPARTY)
        *ARRAY_PUSH(&details->counterparties) =
            payment->accounts[side == SIDE_DEBTOR ? SIDE_CREDITOR : SIDE_DEBTOR];
    if (kept & DETAIL_POINT) {
        struct point *point = ARRAY_PUSH(&details->points);
        if (!point_of(&transfer->location, point))
            *point = (struct point){NAN, NAN};
    }
    if (kept & (DETAIL_FIELD(RULE_FIELDS_PAST) - 1))
        record_fields(details, &payment->message);
}

static void insert_transfer(struct ledger *ledger, struct ledger_transfer transfer,
                            uint32_t position)
{
    uint32_t count = (uint32_t)ledger->transfers.count;
    ASSERT(count < LEDGER_NONE - 1);
    indexes_forget_from(ledger->indexes, ORDER_BY_TRANSFER, position);
    *ARRAY_PUSH(&ledger->transfers) = transfer;
    if (position == count)
        ledger->newest = transfer.moment;
    if (position == count && ledger->by_moment.count == 0)
        return;
    for (uint32_t number = (uint32_t)ledger->by_moment.count; number < count; number++)
        *ARRAY_PUSH(&ledger->by_moment) = number;
    *INSERT(&ledger->by_moment, position) = count;
}

/*
 * A transfer's status is soon to be added at one end, and its window looked for at the other.
 * Inline, as GCC drops a call to a function that only prefetches.
 */
static inline __attribute__((always_inline)) void prefetch_statuses(const struct ledger *ledger)
{
    if (ledger->statuses.count == 0)
        return;
    __builtin_prefetch(ledger->statuses.items);
    __builtin_prefetch(ledger->statuses.items + ledger->statuses.count - 1);
    __builtin_prefetch(ledger->statuses.items + ledger->statuses.count);
}

static void record_status(struct ledger *ledger, const struct payment *payment, uint32_t transfer)
{
    uint32_t count = (uint32_t)ledger->statuses.count;
    ASSERT(count < LEDGER_NONE - 1);
    struct moment moment = payment_moment(payment);
    uint32_t position = ledger_find(ledger, ORDER_BY_STATUS, 0, count, moment_after(moment));
    while (position > 0 && compare_status(ledger, position - 1, payment) > 0)
        position--;
    if (position > 0 && compare_status(ledger, position - 1, payment) == 0)
        return;

    while (ledger->cursor > position)
        step_back(ledger);
    indexes_forget_from(ledger->indexes, ORDER_BY_STATUS, position);
    struct ledger_status status = {moment, transfer, .code = code_of(payment->message.status)};
    if (message_is_return(&payment->message)) {
        struct ledger_details *details = details_of(ledger);
        status.code = CODE_OF_RETURN;
        status.replaced = (uint32_t)details->returns.count;
        *ARRAY_PUSH(&details->returns) = (struct ledger_return){
            payment->message.returned, .paid = transfer_money(&payment->message.transfer)->amount};
    }
    *INSERT(&ledger->statuses, position) = status;
}

void ledger_record(struct ledger *ledger, const struct payment *payment, enum side side,
                   uint32_t details)
{
    prefetch_statuses(ledger);
    struct ledger_transfer transfer = ledger_transfer_of(payment);
    uint32_t position = find_transfer(ledger, transfer.moment);
    if (position == ledger->transfers.count ||
        moment_compare(moment_at(ledger, ORDER_BY_TRANSFER, position), transfer.moment) != 0) {
        insert_transfer(ledger, transfer, position);
        if (details)
            record_details(ledger, payment, side, details);
    }
    if (payment->message.kind == MESSAGE_STATUS)
        record_status(ledger, payment, ledger_number_at(ledger, position));
}

static const struct ledger_details *details_with(const struct ledger *ledger, uint32_t detail)
{
    ASSERT(ledger->details && (ledger->details->kept & detail));
    return ledger->details;
}

struct id ledger_counterparty(const struct ledger *ledger, uint32_t transfer)
{
    return details_with(ledger, DETAIL_COUNTERPARTY)->counterparties.items[transfer];
}

void ledger_prefetch_counterparties(const struct ledger *ledger)
{
    enum {
        PREFETCHED_MAX = 32
    };
    size_t count =
        ledger->details ? MIN(ledger->statuses.count, ledger->details->counterparties.count) : 0;
    /* Every other one, as at least two share a line. */
    for (size_t i = 0; i < MIN(count, PREFETCHED_MAX); i += 2) {
        __builtin_prefetch(&ledger->statuses.items[count - 1 - i]);
        __builtin_prefetch(&ledger->details->counterparties.items[count - 1 - i]);
    }
}

struct point ledger_point(const struct ledger *ledger, uint32_t transfer)
{
    return details_with(ledger, DETAIL_POINT)->points.items[transfer];
}

struct field_values ledger_field(const struct ledger *ledger, uint32_t transfer,
                                 enum rule_field field)
{
    ASSERT((int)field < RULE_FIELDS_PAST);
    const struct ledger_details *details = details_with(ledger, DETAIL_FIELD(field));
    const char *string = details->texts.items + details->starts.items[transfer];
    for (enum rule_field earlier = 0; earlier < field; earlier++) {
        for (size_t i = 0;
             (details->kept & DETAIL_FIELD(earlier)) && i < rule_field_past_values(earlier); i++)
            string += strlen(string) + 1;
    }
    struct field_values values = {0};
    for (size_t i = 0; i < rule_field_past_values(field); i++) {
        values.items[i] = text_of(string);
        string += values.items[i].size + 1;
    }
    return values;
}

size_t ledger_bytes(const struct ledger *ledger)
{
    size_t bytes = HEAP_ARRAY_BYTES(&ledger->transfers) + HEAP_ARRAY_BYTES(&ledger->by_moment) +
                   HEAP_ARRAY_BYTES(&ledger->statuses);
    const struct ledger_details *details = ledger->details;
    if (details)
        bytes += heap_bytes(sizeof *details) + HEAP_ARRAY_BYTES(&details->counterparties) +
                 HEAP_ARRAY_BYTES(&details->points) + HEAP_ARRAY_BYTES(&details->starts) +
                 HEAP_ARRAY_BYTES(&details->texts) + HEAP_ARRAY_BYTES(&details->returns);
    return bytes;
}

void ledger_fini(struct ledger *ledger)
{
    ARRAY_FINI(&ledger->transfers);
    ARRAY_FINI(&ledger->by_moment);
    ARRAY_FINI(&ledger->statuses);
    indexes_free(ledger->indexes);
    if (ledger->details) {
        ARRAY_FINI(&ledger->details->counterparties);
        ARRAY_FINI(&ledger->details->points);
        ARRAY_FINI(&ledger->details->starts);
        ARRAY_FINI(&ledger->details->texts);
        ARRAY_FINI(&ledger->details->returns);
        free(ledger->details);
    }
}
