#include "offline/shortfalls.h"

#include "common/base/map.h"
#include "common/model/config/plan_pin.h"

#include <inttypes.h>

struct entry {
    struct text subject;
    int64_t count;
    int64_t last_verdict; /* that counted, since several rules can give one reason */
    struct text rules[SHORTFALL_RULES_MAX];
    size_t rule_count;
    bool has_more_rules;
};

struct tally {
    int64_t verdicts;
    int64_t unjudged;
    struct entry entries[SHORTFALL_DETAILS_MAX + 1]; /* the last takes all further subjects */
    size_t entry_count;
};

struct shortfalls {
    int64_t messages;
    int64_t verdicts;
    struct tally by_caveat[CAVEAT_COUNT];
    struct tally by_cause[UNJUDGED_COUNT];
    struct map without_status; /* the entry that counts each such transfer, by its arrival */
    struct arena arena;
};

struct shortfalls *shortfalls_new(void)
{
    return NEW(struct shortfalls);
}

void shortfalls_free(struct shortfalls *shortfalls)
{
    if (!shortfalls)
        return;
    map_fini(&shortfalls->without_status);
    arena_fini(&shortfalls->arena);
    free(shortfalls);
}

static struct entry *entry_of(struct tally *tally, struct text subject, struct arena *arena)
{
    for (size_t i = 0; i < tally->entry_count; i++) {
        if (i == SHORTFALL_DETAILS_MAX || text_equal(tally->entries[i].subject, subject))
            return &tally->entries[i];
    }
    struct entry *entry = &tally->entries[tally->entry_count];
    entry->subject =
        tally->entry_count++ < SHORTFALL_DETAILS_MAX ? arena_copy(arena, subject) : TEXT("others");
    return entry;
}

static struct id key_of(const struct payment *payment)
{
    return (struct id){0, (uint64_t)payment_sent_moment(payment).arrival};
}

static void count_unjudged(struct shortfalls *shortfalls, const struct payment *payment)
{
    const struct message *message = &payment->message;
    struct text subject = payment->unjudged == UNJUDGED_NO_MAP
                              ? message->tenant
                              : family_name(message_family(message));
    struct tally *tally = &shortfalls->by_cause[payment->unjudged];
    struct entry *entry = entry_of(tally, subject, &shortfalls->arena);
    tally->unjudged++;
    entry->count++;
    if (payment->unjudged == UNJUDGED_WITHOUT_STATUS)
        map_put(&shortfalls->without_status, key_of(payment), entry);
}

static void count_status_word(struct shortfalls *shortfalls, struct text word)
{
    entry_of(&shortfalls->by_caveat[CAVEAT_UNLISTED_STATUS], word, &shortfalls->arena)->count++;
}

static void count_unjudged_caveats(struct shortfalls *shortfalls, const struct payment *payment)
{
    struct caveats caveats = payment_status_caveats(payment);
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++)
        shortfalls->by_caveat[caveat].unjudged += caveats_have(caveats, caveat);
    if (caveats_have(caveats, CAVEAT_UNLISTED_STATUS))
        count_status_word(shortfalls, payment->message.status);
}

static void observe_payment(void *context, const struct payment *payment)
{
    struct shortfalls *shortfalls = context;
    shortfalls->messages++;
    if (payment->unjudged == UNJUDGED_WITH_CAVEATS)
        count_unjudged_caveats(shortfalls, payment);
    else if (payment->unjudged != UNJUDGED_NONE)
        count_unjudged(shortfalls, payment);

    struct entry *entry =
        payment->plan_id != 0 ? map_remove(&shortfalls->without_status, key_of(payment)) : NULL;
    if (entry) {
        entry->count--;
        shortfalls->by_cause[UNJUDGED_WITHOUT_STATUS].unjudged--;
    }
}

static void count_rule_error(struct shortfalls *shortfalls, const struct evaluated_rule *rule)
{
    struct entry *entry =
        entry_of(&shortfalls->by_caveat[CAVEAT_RULE_ERROR], rule->reason, &shortfalls->arena);
    entry->count += entry->last_verdict != shortfalls->verdicts;
    entry->last_verdict = shortfalls->verdicts;
    struct text name = plan_rule_name(rule->id);
    for (size_t i = 0; i < entry->rule_count; i++) {
        if (text_equal(entry->rules[i], name))
            return;
    }
    if (entry->rule_count < SHORTFALL_RULES_MAX)
        entry->rules[entry->rule_count++] = arena_copy(&shortfalls->arena, name);
    else
        entry->has_more_rules = true;
}

static void count_missing_accounts(struct shortfalls *shortfalls, const struct message *message)
{
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct text subject = side == SIDE_DEBTOR ? TEXT("the debtor") : TEXT("the creditor");
        if (!id_is_set(party_account_id(message->tenant, &message->transfer.parties[side])))
            entry_of(&shortfalls->by_caveat[CAVEAT_NO_ACCOUNT], subject, &shortfalls->arena)
                ->count++;
    }
}

static void observe_evaluation(void *context, const struct evaluation *evaluation)
{
    struct shortfalls *shortfalls = context;
    struct caveats caveats = evaluation->caveats;
    shortfalls->verdicts++;
    for (enum caveat caveat = 0; caveats.bits >> caveat != 0; caveat++)
        shortfalls->by_caveat[caveat].verdicts += caveats_have(caveats, caveat);
    if (caveats_have(caveats, CAVEAT_UNLISTED_STATUS))
        count_status_word(shortfalls, evaluation->message.status);
    if (caveats_have(caveats, CAVEAT_NO_ACCOUNT))
        count_missing_accounts(shortfalls, &evaluation->message);
    for (size_t i = 0; caveats_have(caveats, CAVEAT_RULE_ERROR) && i < evaluation->rule_count;
         i++) {
        if (text_equal(evaluation->rules[i].outcome, OUTCOME_ERROR))
            count_rule_error(shortfalls, &evaluation->rules[i]);
    }
}

struct store_observer shortfalls_observer(struct shortfalls *shortfalls)
{
    return (struct store_observer){observe_payment, observe_evaluation, shortfalls};
}

static const char *advice_for(enum caveat caveat)
{
    switch (caveat) {
    case CAVEAT_RULE_ERROR:
        return "`doria config check DIR` finds broken documents and gaps between bands. If a field "
               "is missing, `doria inspect FILE` shows what was read.";
    case CAVEAT_NO_ACCOUNT:
        return "In CSV, name the columns with --column debtorAccount=TITLE and "
               "--column creditorAccount=TITLE.";
    case CAVEAT_NO_STATUS:
        return "Give each its status. In CSV, --column status=TITLE names the column, and "
               "--default status=ACCC fills empty cells.";
    case CAVEAT_UNLISTED_STATUS:
        return "If it means success, add it to that list. In CSV, --value status:WRITTEN=ACCC "
               "translates a success, and --value status:WRITTEN=RJCT a failure.";
    case CAVEAT_GUESSED_JOIN:
        return "Give each payment a UETR or an end-to-end ID of its own, in its statuses too. In "
               "CSV, use --column endToEndId=TITLE.";
    case CAVEAT_RETRY:
        return "If these are separate payments, give each a UETR of its own.";
    case CAVEAT_FAR_DATE:
        return "The fleet found this when they arrived. Check the senders' clocks and time zones.";
    case CAVEAT_BLOCK_NOT_APPLIED:
        return "List the rule EFRuP in a typology of the map, for each type of message.";
    case CAVEAT_POSSIBLE_BLOCK:
        return "Review these payments, and write the block as they write the account. In CSV, "
               "--column debtorAgent=TITLE and --column creditorAgent=TITLE name the banks.";
    case CAVEAT_COVER_PAYMENT:
        return "Include the customers' own pacs.008, or screen them elsewhere.";
    case CAVEAT_INCOMPLETE:
    case CAVEAT_PARTIAL_HISTORY:
    case CAVEAT_OLD_IDENTITY:
    case CAVEAT_OTHER:
    case CAVEAT_COUNT:
        break;
    }
    return "Review these verdicts: --format json lists each one's caveats.";
}

static struct text describe_entry(const struct entry *entry, struct arena *arena)
{
    struct buffer text = {0};
    buffer_add(&text, entry->subject);
    for (size_t i = 0; i < entry->rule_count; i++) {
        const char *start = entry->rule_count > 1 ? " (rules " : " (rule ";
        buffer_format(&text, "%s%.*s", i == 0 ? start : ", ", TEXT_ARG(entry->rules[i]));
    }
    if (entry->rule_count > 0)
        buffer_add(&text, entry->has_more_rules ? TEXT(" and more)") : TEXT(")"));
    struct text copy = arena_copy(arena, buffer_text(&text));
    buffer_fini(&text);
    return copy;
}

static struct shortfall shortfall_of(const char *code, const struct tally *tally,
                                     struct text message, const char *advice, struct arena *arena)
{
    struct shortfall_detail *details =
        ARENA_ARRAY(arena, struct shortfall_detail, tally->entry_count);
    size_t count = 0;
    for (const struct entry *entry = tally->entries; entry < tally->entries + tally->entry_count;
         entry++) {
        if (entry->count > 0)
            details[count++] =
                (struct shortfall_detail){describe_entry(entry, arena), entry->count};
    }
    return (struct shortfall){code,  tally->verdicts + tally->unjudged, message, details, count,
                              advice};
}

static struct text describe_caveat(const struct shortfalls *shortfalls, enum caveat caveat,
                                   struct arena *arena)
{
    const struct tally *tally = &shortfalls->by_caveat[caveat];
    struct text judged = {0}, unjudged = {0};
    if (tally->verdicts > 0)
        judged = arena_format(arena, "%" PRId64 " of %" PRId64 " verdicts%s", tally->verdicts,
                              shortfalls->verdicts, tally->unjudged > 0 ? ", and on " : "");
    if (tally->unjudged > 0)
        unjudged = arena_format(arena, "%" PRId64 " of the messages that are only history",
                                tally->unjudged);
    return ARENA_JOIN(arena, TEXT("Caveat "), text_of(caveat_name(caveat)), TEXT(" on "), judged,
                      unjudged, TEXT(". "), text_of(caveat_meaning(caveat)));
}

static void list_unjudged(const struct shortfalls *shortfalls, struct shortfall_list *list,
                          struct arena *arena)
{
    static const struct {
        enum unjudged cause;
        const char *subject;
        const char *advice;
    } causes[] = {
        {UNJUDGED_NO_MAP, "Messages not judged, as their tenant has no network map",
         "Add a map with that tenantId. For files, --tenant NAME sets every message's tenant."},
        {UNJUDGED_NOT_ROUTED,
         "Transfers not judged, as the map routes neither their type nor statuses",
         "Add an entry with that txTp to the map's messages."},
        {UNJUDGED_WITHOUT_STATUS,
         "Transfers not judged, as the map routes their statuses and none came",
         "If they all succeeded, --default status=ACCC says so for CSV. Or add an entry with that "
         "txTp to the map's messages."},
    };
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        const struct tally *tally = &shortfalls->by_cause[causes[i].cause];
        struct text message =
            arena_format(arena, "%s: %" PRId64 ".", causes[i].subject, tally->unjudged);
        if (tally->unjudged > 0)
            list->items[list->count++] = shortfall_of(unjudged_name(causes[i].cause), tally,
                                                      message, causes[i].advice, arena);
    }
}

struct shortfall_list shortfalls_list(const struct shortfalls *shortfalls, struct arena *arena)
{
    struct shortfall_list list = {
        ARENA_ARRAY(arena, struct shortfall, CAVEAT_COUNT + UNJUDGED_COUNT + 1), 0};
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++) {
        const struct tally *tally = &shortfalls->by_caveat[caveat];
        if (tally->verdicts + tally->unjudged > 0)
            list.items[list.count++] =
                shortfall_of(caveat_name(caveat), tally, describe_caveat(shortfalls, caveat, arena),
                             advice_for(caveat), arena);
    }
    list_unjudged(shortfalls, &list, arena);
    if (shortfalls->verdicts == 0)
        list.items[list.count++] = (struct shortfall){
            "nothing-judged",
            shortfalls->messages,
            arena_format(arena, "Nothing was judged. Messages accepted: %" PRId64 ".",
                         shortfalls->messages),
            .advice = "Only a message of a tenant and a type that a map routes gets a verdict. "
                      "`doria inspect FILE` shows both.",
        };
    return list;
}
