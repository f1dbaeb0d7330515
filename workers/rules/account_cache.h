/*
 * Account histories, read through from the store in batches and kept within a size, least recently
 * used out first.
 *
 * A message is stored before it is announced, and every message of an account is announced on the
 * account's partition. So an owned account that is loaded and then told of each request is never
 * stale. An account that another worker owns is dropped after each use.
 */
#pragma once

#include "common/runtime/stage.h"
#include "rules/history/history.h"

struct account_request {
    struct id account;
    bool is_owned;
    int64_t time_ms; /* the window ends here or later */
    struct history_needs needs;
};

struct account_cache *account_cache_new(struct stage_context *context);
void account_cache_free(struct account_cache *cache);

/* Brings those that are cached into the processor's cache too, waiting for all of them at once. */
void account_cache_prefetch(const struct account_cache *cache, const struct id *ids, size_t count);

/* Does nothing for an account that is not cached. */
void account_cache_record(struct account_cache *cache, const struct payment *payment,
                          enum side side);

/* A round of use: any number of requests and loads, then reads, then a release. */
void account_cache_request(struct account_cache *cache, const struct account_request *request);
MUST_USE bool account_cache_load(struct account_cache *cache, struct error *error);
/* Valid until the next load or release. NULL unless it was requested. */
struct history *account_cache_history(const struct account_cache *cache, struct id account);
void account_cache_release(struct account_cache *cache);
