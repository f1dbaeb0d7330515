/*
 * Each payment's verdict under each configuration. One may judge the transfer and the other its
 * status, or several statuses, so a payment's verdict is the severest of its evaluations.
 */
#pragma once

#include "common/base/map.h"
#include "common/model/verdict/evaluation.h"

enum {
    CONFIGURATIONS_MAX = 2
};

enum verdict {
    VERDICT_UNJUDGED,
    VERDICT_PASS,
    VERDICT_ALERT,
    VERDICT_BLOCK,
};
enum {
    VERDICTS = VERDICT_BLOCK + 1
};

struct compared_payment {
    enum verdict verdicts[CONFIGURATIONS_MAX];
    struct flagged_payment *flagged; /* NULL unless some configuration alerted or blocked */
};

struct flagged_payment {
    const struct compared_payment *compared;
    struct text tenant;
    struct text message_id; /* the transfer's */
    struct text end_to_end_id;
    int64_t time_ms;
    struct money money;
    struct text accounts[SIDES];
    struct text causes[CONFIGURATIONS_MAX]; /* the typologies, with their scores */
};

/* Zeroed, it is empty. */
struct comparison {
    int64_t counts[VERDICTS][VERDICTS]; /* of payments, by the first's and the second's verdict */
    int64_t first_ms;                   /* of the judged messages */
    int64_t last_ms;
    ARRAY(struct flagged_payment *) flagged; /* in the order in which they were flagged */
    struct map payments;
    struct arena arena;
};

/* The same for a transfer and for every status that is joined to it. */
struct id comparison_identify(const struct message *message);

void comparison_add(struct comparison *comparison, size_t configuration,
                    const struct evaluation *evaluation);
void comparison_fini(struct comparison *comparison);

int64_t comparison_count(const struct comparison *comparison, size_t configuration,
                         enum verdict verdict);
int64_t comparison_judged(const struct comparison *comparison, size_t configuration);
/* Passing in place of going unjudged is no change. */
int64_t comparison_changed(const struct comparison *comparison);

bool flagged_payment_is_changed(const struct flagged_payment *payment);
const char *verdict_name(enum verdict verdict); /* NONE, PASS, ALERT, BLOCK */
