/* Whether an operator's block or override is in force. */
#include "rules/catalogue/catalogue.h"

static struct measure outcome(struct text ref, struct text reason)
{
    return (struct measure){.kind = MEASURE_OUTCOME, .text = ref, .reason = reason};
}

static struct measure ruling_in_force(const struct rule_context *context)
{
    const struct rule_input *input = context->input;
    struct flow_ruling ruling = {.flow = FLOW_IS_NONE};
    if (input->conditions)
        ruling = conditions_rule_on(input->conditions, input->payment);
    if (ruling.flow == FLOW_IS_NONE)
        return outcome(FLOW_NONE, TEXT("No block or override is in force"));

    bool blocks = ruling.flow == FLOW_IS_BLOCK;
    char string[ID_STRING_SIZE];
    struct text id = id_format(ruling.condition, string);
    struct text why = text_clip(ruling.reason, PLAN_TEXT_BYTES_MAX);
    return outcome(blocks ? FLOW_BLOCK : FLOW_OVERRIDE,
                   arena_format(context->arena, "%s by condition %.*s%s%.*s",
                                blocks ? "Blocked" : "Overridden", TEXT_ARG(id),
                                why.size > 0 ? ": " : "", TEXT_ARG(why)));
}

const struct rule rule_efrup = {
    .name = "EFRuP",
    .title = "An operator's block or override",
    .side = SIDE_DEBTOR,
    .form = FORM_FIXED,
    .measure = ruling_in_force,
};
