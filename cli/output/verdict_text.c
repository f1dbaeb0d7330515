#include "cli/output/verdict_text.h"

#include <math.h>

enum style verdict_style(enum decision decision)
{
    static const enum style styles[DECISIONS] = {STYLE_GOOD, STYLE_WARNING, STYLE_BAD};
    return styles[decision];
}

struct text verdict_money(const struct money *money, struct arena *arena)
{
    char plain[AMOUNT_STRING_SIZE], grouped[2 * AMOUNT_STRING_SIZE];
    struct text fraction = amount_format(money->amount, plain);
    struct text whole = text_split(&fraction, '.');
    size_t size = 0;
    for (size_t i = 0; i < whole.size; i++) {
        if (i > 0 && whole.data[i - 1] != '-' && (whole.size - i) % 3 == 0)
            grouped[size++] = ',';
        grouped[size++] = whole.data[i];
    }
    return ARENA_JOIN(arena, {grouped, size}, fraction.size ? TEXT(".") : TEXT(""), fraction,
                      fraction.size == 1 ? TEXT("0 ") : TEXT(" "), money->currency);
}

struct text verdict_number(double value, struct arena *arena)
{
    if (!isfinite(value))
        return TEXT("");
    char whole[TEXT_INTEGER_SIZE];
    if (!signbit(value) && value < 1e12 && value == (double)(int64_t)value)
        return arena_copy(arena, text_of_integer((int64_t)value, whole));
    if (fabs(value) < 1 || fabs(value) >= 1e15)
        return arena_format(arena, "%.3g", value);
    return arena_format(arena, "%.15g", round(value * 1000) / 1000);
}

struct text verdict_band(const struct evaluated_rule *rule, struct arena *arena)
{
    struct text lower = verdict_number(rule->lower, arena);
    struct text upper = verdict_number(rule->upper, arena);
    return arena_format(arena, "%s%.*s%s%s%.*s", lower.size ? "≥ " : "", TEXT_ARG(lower),
                        lower.size && upper.size ? ", " : "", upper.size ? "< " : "",
                        TEXT_ARG(upper));
}

struct text verdict_value(const struct evaluated_rule *rule, struct arena *arena)
{
    if (text_is(plan_rule_name(rule->id), "903"))
        return TEXT("");
    bool is_measured = rule->value != 0 || isfinite(rule->lower) || isfinite(rule->upper);
    return verdict_number(is_measured ? rule->value : NAN, arena);
}

void verdict_add_caveats(struct table *table, struct caveats caveats)
{
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++) {
        if (caveats_have(caveats, caveat))
            table_add_note(table, STYLE_WARNING, text_of(caveat_meaning(caveat)));
    }
}
