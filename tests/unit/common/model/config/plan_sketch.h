/* Plans from fragments of JSON, written with ' for " so that they stay readable. */
#pragma once

#include "common/model/config/plan.h"
#include "tests/unit/unit.h"

/* One route and one typology, over rules 901 (term a), 902 (term b) and EFRuP. NULL is sound. */
struct sketch {
    const char *config;  /* rule 901's */
    const char *weights; /* likewise */
    const char *expression;
    const char *workflow;
    const char *entry; /* more members for the map's typology entry, each after a comma */
};

/* Lives in `arena`. */
struct text sketch_json(struct arena *arena, const char *quoted);
struct plan *sketch_plan(struct sketch sketch, struct findings *findings);

/* Fails the test unless a finding reads "<severity> <file> <path>: <message>" from its start. */
void assert_finding(const struct findings *findings, const char *start);
