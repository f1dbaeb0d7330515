/* The rules' definitions as plain scans of every message, to check the indexed rules against. */
#pragma once

#include "tests/unit/rules/rig.h"

struct messages {
    ARRAY(const struct payment *) list; /* each once, in any order */
};

/* Every history rule, built in or declarative, with the parameters that naive_judge() assumes. */
extern const struct rig_rule naive_rules[];
extern const size_t naive_rule_count;

/* Fills in an outcome and a value for each of those rules. */
void naive_judge(const struct messages *recorded, const struct payment *judged,
                 struct rule_result *results);
