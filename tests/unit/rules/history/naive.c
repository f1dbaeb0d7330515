#include "tests/unit/rules/history/naive.h"

#include "common/model/payment/point.h"

#include <math.h>

#define RANGE_MS 40000
#define INTERVAL_MS 9000
#define CUT 2

#define RULE(name, parameters)                           \
    {                                                    \
        name, "'parameters':{" parameters "}," CUT_AT(2) \
    }
#define RANGE "'maxQueryRange':40000"
#define MIRROR RANGE ",'tolerance':0.1,'commission':0.5"
#define DEFINED(aggregate, more)                                                                  \
    {                                                                                             \
        "own", "'definition':{'value':{'subject':'debtor','direction':'outgoing','window':'40s'," \
               "'aggregate':'" aggregate "'" more "}}," CUT_AT(2)                                 \
    }
#define WHERE ",'where':[{'field':'description','isNot':'ab'},{'field':'amount','atLeast':5}]"

const struct rig_rule naive_rules[] = {
    RULE("901", RANGE),
    RULE("902", RANGE),
    RULE("002", RANGE),
    RULE("016", RANGE),
    RULE("017", RANGE),
    RULE("030", ""),
    RULE("044", ""),
    RULE("045", ""),
    RULE("001", ""),
    RULE("003", ""),
    RULE("004", ""),
    RULE("076", ""),
    RULE("006", RANGE ",'maxQueryLimit':5,'tolerance':0.1"),
    RULE("021", RANGE ",'tolerance':0.1"),
    RULE("007", ""),
    RULE("008", "'maxQueryLimit':5"),
    RULE("008", ""),
    RULE("018", RANGE ",'baseline':'average'"),
    RULE("018", RANGE ",'baseline':'maximum'"),
    RULE("020", ""),
    RULE("048", ""),
    RULE("010", "'evaluationIntervalTime':9000"),
    RULE("011", "'evaluationIntervalTime':9000"),
    RULE("054", "'minimumNumberOfTransactions':20"),
    RULE("063", "'minimumNumberOfTransactions':20"),
    RULE("024", MIRROR),
    RULE("025", MIRROR),
    RULE("026", MIRROR),
    RULE("027", MIRROR),
    RULE("074", RANGE),
    RULE("075", "'maxRadius':150"),
    RULE("090", "'maxQueryRangeUpstream':400,'maxQueryRangeDownstream':40000"),
    DEFINED("sum", WHERE),
    DEFINED("distinctCounterparties", WHERE),
    DEFINED("minimum", ",'includeCurrent':false"),
    DEFINED("timeSinceFirst", ",'status':'any'"),
};
const size_t naive_rule_count = COUNT_OF(naive_rules);

/* A payment as known at the judged message. */
struct row {
    const struct payment *payment;
    struct moment sent;
    struct moment concluded;
    bool is_concluded;
    bool is_successful;
    bool is_failed;
    bool is_final;
    bool is_returned;
    bool is_current;
    int64_t amount; /* the generator makes whole amounts */
};

struct rows {
    struct row *items;
    size_t count;
};

struct scene {
    const struct payment *judged;
    struct row current;
    int64_t now_ms;
    struct rows by_sending; /* both newest first */
    struct rows by_conclusion;
    struct arena arena;
};

/* What a set of payments must be; the set comes newest first. */
enum {
    CONCLUDED = 1 << 0,
    SUCCESSFUL = 1 << 1 | CONCLUDED,
    RECENT = 1 << 2,
    SAME_CURRENCY = 1 << 3,
    OTHERS = 1 << 4,
    BY_SENDING = 1 << 5,
    SENT = BY_SENDING,
};

#define EACH(each, rows) \
    for (const struct row *(each) = (rows).items; (each) < (rows).items + (rows).count; (each)++)

static int newest_sent_first(const void *a, const void *b)
{
    return moment_compare(((const struct row *)b)->sent, ((const struct row *)a)->sent);
}

static int newest_concluded_first(const void *a, const void *b)
{
    int order =
        moment_compare(((const struct row *)b)->concluded, ((const struct row *)a)->concluded);
    return order != 0 ? order : newest_sent_first(a, b);
}

static bool is_success(const struct payment *status)
{
    return text_equal_ignoring_case(status->message.status, TEXT("ACCC")) ||
           text_equal_ignoring_case(status->message.status, TEXT("Settled"));
}

static int oldest_message_first(const void *a, const void *b)
{
    const struct payment *first = *(const struct payment *const *)a,
                         *second = *(const struct payment *const *)b;
    int order = moment_compare(payment_moment(first), payment_moment(second));
    return order != 0 ? order
                      : moment_compare(payment_sent_moment(first), payment_sent_moment(second));
}

static struct row row_of(const struct payment *message, const struct payment *judged)
{
    return (struct row){
        .payment = message,
        .sent = payment_sent_moment(message),
        .amount = message->message.transfer.instructed.amount.digits,
        .is_current = payment_sent_moment(message).arrival == payment_sent_moment(judged).arrival,
    };
}

/* Takes each payment's messages oldest first. */
static void note(struct row *row, const struct payment *message, const struct payment *judged)
{
    if (!row->payment)
        *row = row_of(message, judged);
    if (message->message.kind != MESSAGE_STATUS || oldest_message_first(&message, &judged) > 0)
        return;
    if (message_is_return(&message->message)) {
        row->is_returned |= message->message.returned.digits >= row->amount;
        row->amount = row->is_returned ? row_of(message, judged).amount
                                       : row->amount - message->message.returned.digits;
        row->is_successful &= !row->is_returned;
        return;
    }
    bool is_failure = text_is(message->message.status, "RJCT");
    if (row->is_final && !is_failure && !is_success(message))
        return;
    row->is_concluded = true;
    row->concluded = payment_moment(message);
    row->is_successful = is_success(message) && !row->is_returned;
    row->is_failed = is_failure;
    row->is_final = is_failure || is_success(message);
}

static void set_scene(struct scene *scene, const struct messages *recorded)
{
    const struct payment *judged = scene->judged;
    size_t message_count = recorded->list.count + 1, size = 0;
    const struct payment **messages =
        ARENA_ARRAY(&scene->arena, const struct payment *, message_count);
    for (size_t i = 0; i < message_count; i++) {
        messages[i] = i < recorded->list.count ? recorded->list.items[i] : judged;
        size = MAX(size, (size_t)messages[i]->transfer_arrival + 1);
    }
    qsort((void *)messages, message_count, sizeof(void *), oldest_message_first);
    struct row *rows = ARENA_ARRAY(&scene->arena, struct row, size);
    for (size_t i = 0; i < message_count; i++) {
        if (i == 0 || messages[i] != messages[i - 1])
            note(&rows[payment_sent_moment(messages[i]).arrival], messages[i], judged);
    }

    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        struct row row = rows[i];
        if (judged->message.kind != MESSAGE_STATUS) {
            if (row.is_current) {
                row = row_of(judged, judged);
                row.sent = payment_moment(judged);
            }
            if (moment_compare(row.sent, payment_moment(judged)) > 0)
                continue;
            row.is_successful = !row.is_failed && !row.is_returned;
            row.is_concluded = true;
            row.concluded = row.sent;
        }
        if (row.is_current) {
            scene->current = row;
            scene->current.amount = row_of(judged, judged).amount; /* it is judged as written */
        }
        if (row.payment)
            rows[count++] = row;
    }
    scene->by_sending = (struct rows){rows, count};
    scene->by_conclusion = (struct rows){ARENA_ARRAY(&scene->arena, struct row, count), count};
    memcpy(scene->by_conclusion.items, rows, count * sizeof *rows);
    qsort(scene->by_sending.items, count, sizeof *rows, newest_sent_first);
    qsort(scene->by_conclusion.items, count, sizeof *rows, newest_concluded_first);
}

static const struct transfer *facts(const struct row *row)
{
    return &row->payment->message.transfer;
}

static struct rows pick(struct scene *scene, struct id account, enum side side, int demands)
{
    struct rows all = demands & BY_SENDING ? scene->by_sending : scene->by_conclusion;
    struct rows rows = {ARENA_ARRAY(&scene->arena, struct row, all.count), 0};
    EACH(row, all)
    {
        if (id_equal(row->payment->accounts[side], account) &&
            (!(demands & CONCLUDED) || row->is_concluded) &&
            ((demands & SUCCESSFUL) != SUCCESSFUL || row->is_successful) &&
            (!(demands & RECENT) || row->concluded.time_ms >= scene->now_ms - RANGE_MS) &&
            (!(demands & OTHERS) || !row->is_current) &&
            (!(demands & SAME_CURRENCY) || text_equal(facts(row)->instructed.currency,
                                                      facts(&scene->current)->instructed.currency)))
            rows.items[rows.count++] = *row;
    }
    return rows;
}

static struct rows paid_by(struct scene *scene, enum side party, int demands)
{
    return pick(scene, scene->judged->accounts[party], SIDE_DEBTOR, demands);
}

static struct rows paid_to(struct scene *scene, enum side party, int demands)
{
    return pick(scene, scene->judged->accounts[party], SIDE_CREDITOR, demands);
}

static struct rows first_of(struct rows rows, size_t limit)
{
    return (struct rows){rows.items, MIN(rows.count, limit)};
}

static struct rule_result exit_by(const char *ref)
{
    return (struct rule_result){.outcome = text_of(ref)};
}

static struct rule_result number(double value)
{
    return (struct rule_result){.outcome = text_of(value < CUT ? ".01" : ".02"), .value = value};
}

static struct rule_result size_of(struct rows rows)
{
    return number((double)rows.count);
}

static struct rule_result if_paid(const struct scene *scene, struct rule_result result)
{
    bool is_other_status =
        scene->judged->message.kind == MESSAGE_STATUS && !is_success(scene->judged);
    return scene->current.is_successful && !is_other_status ? result : exit_by(".x00");
}

static struct rule_result to_creditor(const struct scene *scene, struct rows rows, size_t minimum)
{
    int count = 0;
    EACH(row, rows)
    count += id_equal(row->payment->accounts[1], scene->judged->accounts[1]);
    return rows.count < minimum ? exit_by(".x01") : number(count);
}

static struct rule_result age(struct scene *scene)
{
    int64_t first_ms = INT64_MAX;
    struct rows sent = paid_by(scene, SIDE_CREDITOR, SENT);
    struct rows received = paid_to(scene, SIDE_CREDITOR, SUCCESSFUL);
    EACH(row, sent)
    {
        bool is_seen = moment_compare(row->sent, payment_moment(scene->judged)) <= 0 ||
                       moment_compare(row->sent, scene->current.sent) <= 0;
        if (is_seen && row->sent.time_ms <= scene->now_ms)
            first_ms = row->sent.time_ms;
    }
    if (received.count > 0)
        first_ms = MIN(first_ms, received.items[received.count - 1].sent.time_ms);
    return first_ms == INT64_MAX ? exit_by(".x01") : number((double)(scene->now_ms - first_ms));
}

static struct rule_result idleness(struct scene *scene, enum side party)
{
    int64_t last_ms = 0;
    struct rows sent = paid_by(scene, party, SENT | OTHERS);
    struct rows received = paid_to(scene, party, SUCCESSFUL | OTHERS);
    EACH(row, sent)
    {
        if (row->sent.time_ms < scene->now_ms)
            last_ms = MAX(last_ms, row->sent.time_ms);
    }
    EACH(row, received)
    {
        if (row->concluded.time_ms < scene->now_ms) {
            last_ms = MAX(last_ms, row->sent.time_ms);
            break;
        }
    }
    return last_ms == 0 ? exit_by(".x01") : number((double)(scene->now_ms - last_ms));
}

static struct rows sent_earlier(struct scene *scene)
{
    struct rows rows = paid_by(scene, SIDE_DEBTOR, SENT);
    for (bool is_past = false; !is_past; rows.items++, rows.count--)
        is_past = rows.items->is_current;
    return rows;
}

static struct rule_result gap(struct scene *scene)
{
    struct rows rows = sent_earlier(scene);
    return rows.count == 0
               ? exit_by(".x01")
               : number((double)(scene->current.sent.time_ms - rows.items->sent.time_ms));
}

static struct rule_result similar(struct rows rows)
{
    int count = 0;
    EACH(row, rows)
    count += 10 * llabs(row->amount - rows.items->amount) <= rows.items->amount;
    return rows.count < 2 ? exit_by(".x01") : number(count);
}

static size_t edits(struct text a, struct text b)
{
    if (a.size == 0 || b.size == 0)
        return a.size + b.size;
    size_t replacing = edits(text_from(a, 1), text_from(b, 1)) + (a.data[0] != b.data[0]);
    size_t deleting = edits(text_from(a, 1), b) + 1;
    size_t inserting = edits(a, text_from(b, 1)) + 1;
    return MIN(replacing, MIN(deleting, inserting));
}

static struct rule_result rewording(struct rows rows)
{
    return rows.count < 2 ? exit_by(".x01")
                          : number((double)edits(facts(&rows.items[0])->description,
                                                 facts(&rows.items[1])->description));
}

static struct rule_result multiple(const struct scene *scene, struct rows rows, bool by_maximum)
{
    int64_t total = 0;
    EACH(row, rows)
    total = by_maximum ? MAX(total, row->amount) : total + row->amount;
    int64_t scaled = scene->current.amount * (by_maximum ? 1 : (int64_t)rows.count);
    return total == 0 ? exit_by(".x01") : number((double)scaled / (double)total);
}

static struct rule_result deviation(int64_t value, const int64_t *past, int64_t count)
{
    int64_t sum = 0, squares = 0;
    for (int64_t i = 0; i < count; i++) {
        sum += past[i];
        squares += past[i] * past[i];
    }
    int64_t excess = value * count - sum, spread = count * squares - sum * sum;
    if (spread == 0)
        return exit_by(count == 0 ? ".x01" : excess > 0 ? ".x03" : ".x04");
    bool is_high = excess > 0 && excess * excess * (count - 1) >= CUT * CUT * spread * count;
    return (struct rule_result){.outcome = text_of(is_high ? ".02" : ".01"),
                                .value = (double)value};
}

static struct rule_result amount_deviation(struct scene *scene, struct rows rows)
{
    int64_t *amounts = ARENA_ARRAY(&scene->arena, int64_t, rows.count);
    EACH(row, rows)
    amounts[row - rows.items] = row->amount;
    return deviation(scene->current.amount, amounts, (int64_t)rows.count);
}

static struct rule_result pace_deviation(struct scene *scene, struct rows rows)
{
    int64_t counts[1000] = {0}, oldest = 0;
    EACH(row, rows)
    {
        oldest = (scene->now_ms - row->concluded.time_ms) / INTERVAL_MS;
        counts[oldest]++;
    }
    return deviation(counts[0], counts + 1, oldest);
}

static struct rule_result benford(struct rows rows)
{
    double observed[10] = {0}, statistic = 0;
    char string[AMOUNT_STRING_SIZE];
    EACH(row, rows)
    observed[amount_format((struct amount){row->amount, 0}, string).data[0] - '0']++;
    double count = (double)rows.count - observed[0];
    for (int digit = 1; digit <= 9; digit++) {
        double expected = count * log10((digit + 1.0) / digit);
        statistic += pow(observed[digit] - expected, 2) / expected;
    }
    return count < 20 ? exit_by(".x01") : number(statistic);
}

static struct rule_result mirror(struct scene *scene, enum side party, bool has_commission)
{
    struct row target = scene->current;
    int64_t from_ms = scene->now_ms - RANGE_MS, before_ms = INT64_MAX;
    if (party == SIDE_CREDITOR) {
        struct rows sent = paid_by(scene, party, SENT | SAME_CURRENCY);
        while (sent.count > 0 && sent.items->sent.time_ms >= scene->current.sent.time_ms)
            sent = (struct rows){sent.items + 1, sent.count - 1};
        if (sent.count == 0)
            return exit_by(".x01");
        target = *sent.items;
        before_ms = target.sent.time_ms;
        from_ms = before_ms - RANGE_MS;
    }
    int64_t sum = 0, count = 0;
    struct rows receipts = paid_to(scene, party, SUCCESSFUL | SAME_CURRENCY | BY_SENDING);
    EACH(row, receipts)
    {
        if (row->concluded.time_ms < from_ms || row->concluded.time_ms >= before_ms ||
            (party == SIDE_DEBTOR && row->sent.time_ms > target.sent.time_ms))
            continue;
        sum += row->amount;
        count++;
        if (has_commission ? llabs(20 * sum - 30 * target.amount) < target.amount
                           : 10 * llabs(sum - target.amount) <= target.amount)
            return number((double)count);
    }
    return exit_by(count == 0 ? ".x01" : ".x03");
}

static struct rule_result travel(struct scene *scene, bool as_speed)
{
    struct rows rows = sent_earlier(scene);
    struct point here, there;
    int placed = 0, near = 0;
    if (!point_of(&facts(&scene->current)->location, &here))
        return exit_by(".x01");
    EACH(row, rows)
    {
        int64_t elapsed_ms = scene->current.sent.time_ms - row->sent.time_ms;
        if (!point_of(&facts(row)->location, &there) || (as_speed && elapsed_ms > RANGE_MS))
            continue;
        if (as_speed)
            return number(point_distance_km(here, there) * 3600000 / (double)MAX(elapsed_ms, 1));
        placed++;
        near += point_distance_km(here, there) <= 150;
    }
    return placed == 0 ? exit_by(".x01") : number(near);
}

static double count_payees(struct rows rows)
{
    struct map payees = {0};
    EACH(row, rows)
    map_put(&payees, row->payment->accounts[SIDE_CREDITOR], &payees);
    double count = (double)payees.count;
    map_fini(&payees);
    return count;
}

static struct rule_result fan_out(struct scene *scene)
{
    double widest = 0;
    struct rows receipts = paid_to(scene, SIDE_DEBTOR, CONCLUDED);
    EACH(row, receipts)
    {
        struct id payer = row->payment->accounts[SIDE_DEBTOR];
        if (row->concluded.time_ms >= scene->now_ms - 400)
            widest =
                fmax(widest, count_payees(pick(scene, payer, SIDE_DEBTOR, CONCLUDED | RECENT)));
    }
    return number(widest);
}

static struct rule_result filtered(struct scene *scene, bool as_sum)
{
    struct rows rows = paid_by(scene, SIDE_DEBTOR, SUCCESSFUL | RECENT | SAME_CURRENCY);
    struct rows kept = {rows.items, 0};
    int64_t sum = 0;
    EACH(row, rows)
    {
        struct text description = facts(row)->description;
        if (description.size > 0 && !text_is(description, "ab") && row->amount >= 5) {
            sum += row->amount;
            kept.items[kept.count++] = *row;
        }
    }
    return facts(&scene->current)->description.size == 0
               ? exit_by(".x02")
               : number(as_sum ? (double)sum : count_payees(kept));
}

static struct rule_result smallest(struct rows rows)
{
    double amount = INFINITY;
    EACH(row, rows)
    amount = fmin(amount, (double)row->amount);
    return rows.count == 0 ? exit_by(".x01") : number(amount);
}

static struct rule_result since_first(const struct scene *scene, struct rows rows)
{
    return rows.count == 0
               ? exit_by(".x01")
               : number((double)(scene->now_ms - rows.items[rows.count - 1].concluded.time_ms));
}

void naive_judge(const struct messages *recorded, const struct payment *judged,
                 struct rule_result *results)
{
    struct scene *s = &(struct scene){.judged = judged, .now_ms = judged->message.time_ms};
    set_scene(s, recorded);
    const enum side debtor = SIDE_DEBTOR, creditor = SIDE_CREDITOR;
    const int comparable = SUCCESSFUL | SAME_CURRENCY;
    struct rows out = paid_by(s, debtor, SUCCESSFUL), in = paid_to(s, creditor, SUCCESSFUL);
    struct rows earlier = paid_by(s, debtor, comparable | RECENT | OTHERS);
    const struct rule_result found[] = {
        if_paid(s, size_of(paid_by(s, debtor, CONCLUDED | RECENT))),
        if_paid(s, size_of(paid_to(s, creditor, CONCLUDED | RECENT))),
        size_of(paid_to(s, debtor, SUCCESSFUL | RECENT)),
        size_of(paid_to(s, creditor, SUCCESSFUL | RECENT)),
        size_of(paid_by(s, debtor, SUCCESSFUL | RECENT)),
        if_paid(s, to_creditor(s, out, 0)),
        size_of(out),
        size_of(in),
        age(s),
        idleness(s, creditor),
        idleness(s, debtor),
        gap(s),
        if_paid(s, similar(first_of(paid_by(s, debtor, comparable | RECENT | BY_SENDING), 5))),
        if_paid(s, similar(paid_to(s, creditor, comparable | RECENT | BY_SENDING))),
        if_paid(s, rewording(out)),
        if_paid(s, to_creditor(s, first_of(out, 5), 2)),
        if_paid(s, to_creditor(s, out, 2)),
        if_paid(s, multiple(s, earlier, false)),
        if_paid(s, multiple(s, earlier, true)),
        if_paid(s, amount_deviation(s, paid_to(s, creditor, comparable | OTHERS))),
        if_paid(s, amount_deviation(s, paid_by(s, debtor, comparable | OTHERS))),
        if_paid(s, pace_deviation(s, out)),
        if_paid(s, pace_deviation(s, in)),
        if_paid(s, benford(out)),
        if_paid(s, benford(in)),
        if_paid(s, mirror(s, creditor, false)),
        if_paid(s, mirror(s, debtor, false)),
        if_paid(s, mirror(s, creditor, true)),
        if_paid(s, mirror(s, debtor, true)),
        travel(s, true),
        travel(s, false),
        fan_out(s),
        filtered(s, true),
        filtered(s, false),
        smallest(earlier),
        since_first(s, paid_by(s, debtor, CONCLUDED | RECENT | OTHERS)),
    };
    _Static_assert(COUNT_OF(found) == COUNT_OF(naive_rules), "one result for each rule");
    memcpy(results, found, sizeof found);
    arena_fini(&s->arena);
}
