#include "common/adapters/memory/memory_store.h"
#include "tests/unit/unit.h"
#include "workers/rules/condition_cache.h"

/* Condition `number` blocks the account of that number. */
static void store_block(struct store *store, int number, const char *end)
{
    struct buffer document = {0};
    buffer_format(&document,
                  "{\"condId\":\"00000000-0000-4000-8000-%012d\",\"evtTp\":[\"all\"],"
                  "\"condTp\":\"overridable-block\",\"prsptv\":\"both\",\"condRsn\":\"why\","
                  "\"usr\":\"ana\",\"xprtnDtTm\":\"%s\","
                  "\"acct\":{\"id\":\"%d\",\"schmeNm\":{},\"agt\":{}}}",
                  number, end, number);
    struct error error;
    assert_ok(memory_store_add_condition(store, buffer_text(&document), &error), error);
    buffer_fini(&document);
}

/* One round, for a payment to that account that is dated 1 s past 1970. */
static bool is_blocked(struct condition_cache *cache, int number, int64_t revision)
{
    char account[TEXT_INTEGER_SIZE];
    struct payment payment = {.message = {.tenant = DEFAULT_TENANT, .time_ms = 1000},
                              .conditions_revision = revision};
    payment.message.transfer.parties[SIDE_CREDITOR].account = text_of_integer(number, account);
    struct error error;
    assert_ok(condition_cache_begin(cache, revision, &error), error);
    condition_cache_request(cache, &payment.message);
    assert_ok(condition_cache_load(cache, &error), error);
    return conditions_rule_on(condition_cache_conditions(cache), &payment).flow == FLOW_IS_BLOCK;
}

TEST(condition_cache, follows_each_change_and_keeps_the_earlier_revisions)
{
    struct store *store = memory_store_new();
    struct condition_cache *cache = condition_cache_new(store);
    ck_assert(!is_blocked(cache, 1, 0));
    store_block(store, 1, "2030-01-01");
    ck_assert(is_blocked(cache, 1, 1));
    ck_assert(!is_blocked(cache, 2, 1));
    store_block(store, 2, "2030-01-01");
    store_block(store, 1, "1970-01-01");
    ck_assert(!is_blocked(cache, 1, 3));
    ck_assert(is_blocked(cache, 1, 2));
    ck_assert(is_blocked(cache, 2, 2));
    ck_assert(!is_blocked(cache, 2, 1));
    condition_cache_free(cache);
    store_free(store);
}

TEST(condition_cache, drops_what_is_past_its_limit_and_reads_it_again)
{
    enum {
        FITTING = CONDITION_CACHE_MAX / 2 /* each is a key and a version */
    };
    struct store *store = memory_store_new();
    struct condition_cache *cache = condition_cache_new(store);
    for (int number = 0; number <= FITTING; number++)
        store_block(store, number, "2030-01-01");
    int blocked = 0;
    for (int number = 0; number <= FITTING; number++)
        blocked += is_blocked(cache, number, FITTING + 1);
    ck_assert_int_eq(blocked, FITTING + 1);
    ck_assert_uint_eq(conditions_version_count(condition_cache_conditions(cache)), FITTING + 1);

    ck_assert(is_blocked(cache, 0, FITTING + 1));
    ck_assert_uint_eq(conditions_version_count(condition_cache_conditions(cache)), 1);
    condition_cache_free(cache);
    store_free(store);
}
