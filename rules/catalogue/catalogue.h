/* Every built-in rule, in the order of `doria rules`. */
#pragma once

#include "rules/rule.h"

#define RULES(X) \
    X(001)       \
    X(002)       \
    X(003)       \
    X(004)       \
    X(006)       \
    X(007)       \
    X(008)       \
    X(010)       \
    X(011)       \
    X(016)       \
    X(017)       \
    X(018)       \
    X(020)       \
    X(021)       \
    X(024)       \
    X(025)       \
    X(026)       \
    X(027)       \
    X(028)       \
    X(030)       \
    X(044)       \
    X(045)       \
    X(048)       \
    X(054)       \
    X(063)       \
    X(074)       \
    X(075)       \
    X(076)       \
    X(078)       \
    X(083)       \
    X(084)       \
    X(090)       \
    X(091)       \
    X(901)       \
    X(902)       \
    X(903)       \
    X(efrup)

#define X(name) extern const struct rule rule_##name;
RULES(X)
#undef X

/* Ends with NULL. */
extern const struct rule *const catalogue_rules[];

/* NULL if there is none. */
const struct rule *catalogue_find(struct text name);
