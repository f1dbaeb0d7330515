#include "rules/rule.h"

size_t rule_parameter_count(const struct rule *rule)
{
    size_t count = 0;
    while (count < RULE_PARAMETERS_MAX && rule->parameters[count].parameter)
        count++;
    return count;
}

unsigned rule_exits(const struct rule *rule)
{
    return rule->exits | (rule->needs_success ? EXIT_UNSUCCESSFUL : 0);
}

struct text rule_exit_ref(enum rule_exit exit)
{
    static const char *const refs[RULE_EXITS] = {".x00", ".x01", ".x02", ".x03", ".x04", ".x05"};
    return text_of(refs[__builtin_ctz(exit)]);
}

const struct setting *rule_setting(const struct rule_context *context,
                                   const struct parameter *parameter)
{
    for (size_t i = 0; i < RULE_PARAMETERS_MAX; i++) {
        if (context->bound->rule->parameters[i].parameter == parameter)
            return &context->bound->settings[i];
    }
    UNREACHABLE();
}

int64_t rule_range_ms(const struct rule_context *context)
{
    return rule_setting(context, &parameter_range)->whole;
}

int64_t rule_time_ms(const struct rule_context *context)
{
    return context->input->payment->message.time_ms;
}

amount_units rule_amount(const struct rule_context *context)
{
    return amount_to_units(transfer_money(context->transfer)->amount);
}

struct series rule_successful_payments(const struct rule_context *context)
{
    return series_of(context->view, context->direction, SUCCESSFUL);
}

struct measure measure_number(double value)
{
    return (struct measure){.kind = MEASURE_NUMBER, .value = quantity_of_double(value)};
}

struct measure measure_ratio(amount_units dividend, amount_units divisor)
{
    return (struct measure){.kind = MEASURE_NUMBER, .value = quantity_of_ratio(dividend, divisor)};
}

struct measure measure_amount(amount_units units)
{
    return measure_ratio(units, AMOUNT_UNITS_PER_WHOLE);
}

struct measure measure_text(struct text text)
{
    return (struct measure){.kind = MEASURE_TEXT, .text = text};
}

struct measure measure_exit(enum rule_exit exit)
{
    return (struct measure){.kind = MEASURE_OUTCOME, .text = rule_exit_ref(exit)};
}

struct measure measure_error(struct text reason)
{
    return (struct measure){.kind = MEASURE_OUTCOME, .text = OUTCOME_ERROR, .reason = reason};
}

struct measure measure_no_account(enum side side)
{
    return measure_error(side == SIDE_DEBTOR ? TEXT("The payment names no debtor account")
                                             : TEXT("The payment names no creditor account"));
}
