/* Rules with accounts to judge: a plan made from documents, and payments made from a few facts. */
#pragma once

#include "common/base/map.h"
#include "common/base/timestamp.h"
#include "rules/engine/ruleset.h"
#include "tests/unit/unit.h"

#define START_MS INT64_C(1767607200000) /* 2026-01-05T10:00:00Z */

/* JSON here may use ' for ". */
struct rig_rule {
    const char *name;
    const char *config; /* the members of `config`, without braces */
};

#define ALL_EXITS                                                                                \
    "'exitConditions':[{'subRuleRef':'.x00','reason':'x0'},{'subRuleRef':'.x01','reason':'x1'}," \
    "{'subRuleRef':'.x02','reason':'x2'},{'subRuleRef':'.x03','reason':'x3'},"                   \
    "{'subRuleRef':'.x04','reason':'x4'},{'subRuleRef':'.x05','reason':'x5'}]"
/* Every exit, .01 below the limit and .02 from it. */
#define CUT_AT(limit)                                                                  \
    ALL_EXITS ",'bands':[{'subRuleRef':'.01','reason':'low','upperLimit':" #limit "}," \
              "{'subRuleRef':'.02','reason':'high','lowerLimit':" #limit "}]"

struct rig {
    struct plan *plan;
    struct ruleset *ruleset;
    struct findings findings;
    struct map histories;
    const struct conditions *conditions;
    int64_t accounts_held[SIDES];
    int64_t arrivals;
    struct arena arena;
};

/* Left out, a payment is of 100 USD from account a to account b. "" leaves out an account. */
struct deal {
    const char *from;
    const char *to;
    const char *amount;
    const char *currency;
    int64_t at_ms;      /* after START_MS */
    int64_t takes_ms;   /* until its status */
    const char *status; /* ACCC if left out */
    struct transfer facts;
};

void rig_init(struct rig *rig, const struct rig_rule *rules, size_t count);
void rig_init_bundle(struct rig *rig, struct text bundle);
void rig_fini(struct rig *rig);
#define RIG(variable, name, config)                         \
    __attribute__((cleanup(rig_fini))) struct rig variable; \
    rig_init(&(variable), &(struct rig_rule){name, config}, 1)

/* These make messages, in order of arrival, and record nothing. */
struct payment *rig_transfer(struct rig *rig, struct deal deal);
struct payment *rig_status(struct rig *rig, const struct payment *transfer, int64_t at_ms,
                           const char *status);

const struct payment *rig_record(struct rig *rig, const struct payment *payment);
/* The results of both sides, in the route's order. */
const struct rule_result *rig_judge(struct rig *rig, const struct payment *payment);

/* Records a transfer and judges it in flight. */
const struct rule_result *rig_send(struct rig *rig, struct deal deal);
/* Records a transfer and its status, and judges the status. */
const struct rule_result *rig_pay(struct rig *rig, struct deal deal);
#define SEND(rig, ...) rig_send(&(rig), (struct deal){__VA_ARGS__})
#define PAY(rig, ...) rig_pay(&(rig), (struct deal){__VA_ARGS__})

void rig_assert_result(const struct rule_result *result, const char *outcome, double value,
                       const char *file, int line);
#define assert_result(result, outcome, value) \
    rig_assert_result(result, outcome, value, __FILE__, __LINE__)

/* The only rule is refused at this path, with this in the message, and answers .err. */
void rig_assert_refused(struct rig_rule rule, const char *path, const char *message);
