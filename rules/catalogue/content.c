/* What the payment itself says. */
#include "rules/catalogue/catalogue.h"

static bool read_date(struct text text, struct date *date)
{
    int64_t time_ms;
    if (text.size != sizeof "YYYY-MM-DD" - 1 || !timestamp_parse(text, &time_ms))
        return false;
    *date = timestamp_date(time_ms);
    return true;
}

static struct measure debtor_age(const struct rule_context *context)
{
    struct text written = context->transfer->parties[SIDE_DEBTOR].birth_date;
    struct date born;
    if (written.size == 0)
        return measure_error(TEXT("The debtor has no date of birth"));
    if (!read_date(written, &born))
        return measure_error(TEXT("The debtor's date of birth is not a date as YYYY-MM-DD"));
    struct date today = timestamp_date(rule_time_ms(context));
    bool awaits_birthday =
        today.month != born.month ? today.month < born.month : today.day < born.day;
    return measure_number(today.year - born.year - awaits_birthday);
}

static struct measure purpose(const struct rule_context *context)
{
    return measure_text(
        rule_field_text(&context->input->payment->message, RULE_FIELD_transfer_purpose));
}

static struct measure amount(const struct rule_context *context)
{
    return measure_amount(rule_amount(context));
}

const struct rule rule_028 = {
    .name = "028",
    .title = "Age of the debtor",
    .side = SIDE_DEBTOR,
    .measure = debtor_age,
};

const struct rule rule_078 = {
    .name = "078",
    .title = "Purpose of the payment",
    .side = SIDE_DEBTOR,
    .form = FORM_CASES,
    .measure = purpose,
};

const struct rule rule_091 = {
    .name = "091",
    .title = "Amount of the payment",
    .side = SIDE_DEBTOR,
    .measure = amount,
};
