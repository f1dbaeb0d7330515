/* A log and a store that can fail on purpose before and after every effect. */
#pragma once

#include "common/base/random.h"
#include "common/runtime/log.h"
#include "common/runtime/store.h"

/* Ways to break a guarantee's mechanism on purpose, to see that the checks notice. */
enum sabotage {
    SABOTAGE_NONE,
    SABOTAGE_FIRST_COPY,   /* every copy of an evaluation is told that it came first */
    SABOTAGE_COMMIT_ORDER, /* offsets are committed before the outputs are acknowledged */
    SABOTAGE_WATERMARKS,   /* surveys claim that every partition is read to its end */
};

struct fault_hook {
    /* False if the operation is to fail. It may first pause the worker while others run. */
    bool (*spares)(void *context);
    void *context;
    struct random *random;
    enum sabotage sabotage;
};

/* Takes the inner log. What is sent stays in flight until a flush, or gets through in part. */
struct log *faulty_log_new(struct log *inner, bool is_transactional, const struct fault_hook *hook);
/* Borrows the inner store. */
struct store *faulty_store_new(struct store *inner, const struct fault_hook *hook);

#define STRUCK(error) FAIL(error, "an injected fault")
