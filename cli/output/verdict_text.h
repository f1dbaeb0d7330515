/* The parts of a verdict as people read them. Texts live in `arena`, and are not yet harmless. */
#pragma once

#include "cli/output/table.h"
#include "common/model/verdict/evaluation.h"

enum style verdict_style(enum decision decision);

/* 1,250,000.50 IDR: exact, with at least two places if it has any. */
struct text verdict_money(const struct money *money, struct arena *arena);
/* At most three places, or three digits of a small number. Empty unless it is finite. */
struct text verdict_number(double value, struct arena *arena);
/* The limits of the band that a rule's value fell in: "≥ 2, < 5". Empty if there are none. */
struct text verdict_band(const struct evaluated_rule *rule, struct arena *arena);
/* Empty where it measures nothing: the 0 of an exit, a case or an error, and 903's zone number. */
struct text verdict_value(const struct evaluated_rule *rule, struct arena *arena);

/* A note for each way in which an evaluation fell short. */
void verdict_add_caveats(struct table *table, struct caveats caveats);
