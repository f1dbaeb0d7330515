/* The parts of a verdict as people read them. Texts live in `arena`, and are not yet harmless. */
#pragma once

#include "cli/terminal.h"
#include "common/verdict/evaluation.h"

enum style verdict_style(enum decision decision);

/* 1,250,000.50 IDR: exact, with at least two places if it has any. */
struct text verdict_money(const struct money *money, struct arena *arena);
/* At most three places, or three digits of a small number. Empty unless it is finite. */
struct text verdict_number(double value, struct arena *arena);
/* The limits of the band that a rule's value fell in: "≥ 2, < 5". Empty if there are none. */
struct text verdict_band(const struct evaluated_rule *rule, struct arena *arena);
/* Empty for an exit, a case or an error, whose value of 0 measures nothing. */
struct text verdict_value(const struct evaluated_rule *rule, struct arena *arena);

/* Fills `sentences` with the ways in which the evaluation fell short, and returns how many. */
enum {
    VERDICT_CAVEATS_MAX = 2
};
size_t verdict_caveats(struct caveats caveats, struct text sentences[VERDICT_CAVEATS_MAX]);
