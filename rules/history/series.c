#include "rules/history/series.h"

enum {
    /* Fewer whole leaves than this cost less to scan than to keep a tree for. */
    TREE_LEAVES_MIN = 2
};

static uint32_t find(const struct series *series, struct moment moment)
{
    uint32_t recorded_end = MAX(series->begin, MIN(series->end, series->stand_in));
    uint32_t position =
        ledger_find(series->ledger, series->criteria.order, series->begin, recorded_end, moment);
    bool passes_stand_in =
        position == series->stand_in && moment_compare(series->view->current.moment, moment) < 0;
    return passes_stand_in ? series->end : position;
}

static struct moment start_of(int64_t time_ms)
{
    return (struct moment){time_ms, INT64_MIN};
}

struct series series_of(const struct view *view, enum direction direction, enum standing standing)
{
    struct ledger *ledger = &view->history->ledgers[direction];
    ledger_move_to(ledger, view->payment, view->statuses);
    struct series series = {
        .view = view,
        .direction = direction,
        .ledger = ledger,
        .criteria.order = ORDER_BY_TRANSFER,
        .end = (uint32_t)ledger->transfers.count,
        .stand_in = LEDGER_NONE,
        .window_ms = HISTORY_ALL_TIME,
    };
    if (standing == SUCCESSFUL) {
        series.criteria.demand = view->is_in_flight ? DEMAND_NO_FAILURE : DEMAND_SUCCESS;
        series.criteria.successes = view->statuses->digest;
    }

    struct moment judged = payment_moment(view->payment);
    if (view->is_in_flight) {
        series.end = find(&series, judged);
        if (view_includes_current(view, direction))
            series.stand_in = series.end++;
        if (payment_is_retry(view->payment))
            series.hidden = ledger_find_payment(ledger, view->payment); /* its first attempt */
    } else if (standing == SENT) {
        bool precedes_its_transfer = moment_compare(judged, view->current.moment) < 0;
        series.end =
            find(&series, moment_after(precedes_its_transfer ? view->current.moment : judged));
    } else {
        series.criteria.order = ORDER_BY_STATUS;
        series.end = ledger->cursor;
    }
    return series;
}

struct series series_in_currency(struct series series)
{
    series.criteria.currency = series.view->current.currency;
    return series;
}

struct series series_where(struct series series, const struct filter *filter)
{
    series.filter = filter;
    series.criteria.filter = filter ? filter->identity : (struct id){0};
    return series;
}

struct series series_within(struct series series, int64_t window_ms)
{
    series.window_ms = window_ms;
    return window_ms == HISTORY_ALL_TIME
               ? series
               : series_since(series, series.view->payment->message.time_ms - window_ms);
}

struct series series_since(struct series series, int64_t time_ms)
{
    /* Little is loaded beyond the longest window, so the oldest is often inside it. */
    struct series oldest = series;
    oldest.end = MIN(series.end, series.begin + 1);
    if (find(&oldest, start_of(time_ms)) > series.begin)
        series.begin = find(&series, start_of(time_ms));
    return series;
}

struct series series_before(struct series series, int64_t time_ms)
{
    series.end = find(&series, start_of(time_ms));
    return series;
}

struct series series_before_current(struct series series)
{
    const struct view *view = series.view;
    if (series.criteria.order == ORDER_BY_TRANSFER) {
        series.end = find(&series, view->current.moment);
    } else if (view_includes_current(view, series.direction) && series.end > series.begin) {
        /* The judged status is the payment's latest, unless it is a return or came too late. */
        const struct ledger *ledger = series.ledger;
        const struct ledger_transfer *judged =
            &ledger->transfers.items[ledger->statuses.items[ledger->cursor - 1].transfer];
        if (judged->status == series.end - 1)
            series.end--;
        else
            series.hidden = judged;
    }
    return series;
}

static bool meets_demand(const struct series *series, const struct ledger_transfer *transfer)
{
    enum demand demand = series->criteria.demand;
    if (demand == DEMAND_NOTHING)
        return true;
    enum status_meaning meaning =
        transfer->status == LEDGER_NONE
            ? STATUS_PENDING
            : status_codes_meaning(series->view->statuses,
                                   series->ledger->statuses.items[transfer->status].code);
    return !transfer->is_returned &&
           (demand == DEMAND_SUCCESS ? meaning == STATUS_SUCCESS : meaning != STATUS_FAILURE);
}

static inline bool member_at(const struct series *series, uint32_t position, struct member *member)
{
    const struct ledger *ledger = series->ledger;
    const struct ledger_transfer *transfer;
    int64_t time_ms;
    if (series->criteria.order == ORDER_BY_STATUS) {
        const struct ledger_status *status = &ledger->statuses.items[position];
        transfer = &ledger->transfers.items[status->transfer];
        if (ledger->replaced_count > 0 && transfer->status != position)
            return false;
        time_ms = status->moment.time_ms;
    } else {
        transfer = position == series->stand_in
                       ? &series->view->current
                       : &ledger->transfers.items[ledger_number_at(ledger, position)];
        time_ms = transfer->moment.time_ms;
    }
    *member = (struct member){series->view, series->direction, transfer, time_ms};
    return transfer != series->hidden && meets_demand(series, transfer) &&
           (series->criteria.currency == 0 || series->criteria.currency == transfer->currency) &&
           (!series->filter || series->filter->accepts(series->filter, member));
}

bool series_member_at(const struct series *series, uint32_t position, struct member *member)
{
    return member_at(series, position, member);
}

static void scan_counts(const void *series, uint32_t begin, uint32_t end, struct summary *summary)
{
    struct member member;
    for (uint32_t position = begin; position < end; position++) {
        if (member_at(series, position, &member))
            summary_count(summary, position);
    }
}

static void scan_all(const void *series, uint32_t begin, uint32_t end, struct summary *summary)
{
    struct member member;
    for (uint32_t position = begin; position < end; position++) {
        if (member_at(series, position, &member))
            summary_add(summary, position, member_amount(&member), member.transfer->moment);
    }
}

/* The tree answers for the whole leaves, and `scan` for the rest and for the stand-in. */
static struct summary summarize(const struct series *series, __typeof__(scan_all) *scan)
{
    struct summary summary = {0};
    uint32_t first_leaf = (series->begin + SUMMARY_LEAF_POSITIONS - 1) / SUMMARY_LEAF_POSITIONS;
    uint32_t end_leaf = MIN(series->end, series->stand_in) / SUMMARY_LEAF_POSITIONS;
    if (end_leaf < first_leaf + TREE_LEAVES_MIN) {
        scan(series, series->begin, series->end, &summary);
        return summary;
    }

    uint32_t begin = first_leaf * SUMMARY_LEAF_POSITIONS;
    uint32_t end = end_leaf * SUMMARY_LEAF_POSITIONS;
    ledger_hide_from_indexes(series->ledger, series->hidden);
    struct index_key key = {.criteria = series->criteria};
    struct summary_tree *tree = &indexes_get(&series->ledger->indexes, &key)->tree;
    scan(series, series->begin, begin, &summary);
    summary_tree_read(tree, (struct summary_source){scan_all, series}, begin, end, &summary);
    scan(series, end, series->end, &summary);
    return summary;
}

static bool has_no_gaps(const struct series *series)
{
    return series->criteria.demand == DEMAND_NOTHING && series->criteria.currency == 0 &&
           !series->filter && !series->hidden &&
           (series->criteria.order == ORDER_BY_TRANSFER || series->ledger->replaced_count == 0);
}

uint32_t series_count(struct series series)
{
    return has_no_gaps(&series) ? series.end - series.begin : summarize(&series, scan_counts).count;
}

struct summary series_summarize(struct series series)
{
    return summarize(&series, scan_all);
}

bool series_oldest(struct series series, struct member *member)
{
    if (series.begin < series.end && member_at(&series, series.begin, member))
        return true;
    struct summary summary = summarize(&series, scan_counts);
    return summary.count > 0 && member_at(&series, summary.first, member);
}

bool series_pop(struct series *series, struct member *member)
{
    for (int tries = 0; tries < SUMMARY_LEAF_POSITIONS; tries++) {
        if (series->end == series->begin)
            return false;
        if (member_at(series, --series->end, member))
            return true;
    }
    struct summary summary = summarize(series, scan_counts);
    series->end = summary.count > 0 ? summary.last : series->begin;
    return summary.count > 0 && member_at(series, series->end, member);
}

struct sent_walk series_walk_by_sending(struct series series)
{
    struct sent_walk walk = {series, 0, LEDGER_NONE, series_summarize(series)};
    if (series.criteria.order == ORDER_BY_TRANSFER)
        return walk;

    walk.status_begin = series.begin;
    walk.status_end = series.end;
    walk.rest.criteria.order = ORDER_BY_TRANSFER;
    walk.rest.begin = 0;
    walk.rest.end = walk.whole.count > 0 ? (uint32_t)series.ledger->transfers.count : 0;
    walk.rest.end = find(&walk.rest, moment_after(walk.whole.last_sent));
    walk.rest.begin = find(&walk.rest, walk.whole.first_sent);
    return walk;
}

bool sent_walk_next(struct sent_walk *walk, struct member *member)
{
    while (series_pop(&walk->rest, member)) {
        uint32_t status = member->transfer->status;
        if (walk->status_end == LEDGER_NONE ||
            (status >= walk->status_begin && status < walk->status_end))
            return true;
    }
    return false;
}
