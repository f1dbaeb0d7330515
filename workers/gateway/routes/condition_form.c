#include "workers/gateway/routes/condition_form.h"

#include "common/base/timestamp.h"
#include "workers/gateway/routes/shape.h"

enum {
    QUOTED_BYTES_MAX = 64
};

/* In the order of their enums. */
static const char *const types[] = {"overridable-block", "override", "non-overridable-block", NULL};
static const char *const perspectives[] = {"debtor", "creditor", "both", NULL};
static const char *const events[] = {"pacs.008.001.10",
                                     "pacs.002.001.12",
                                     "pain.001.001.11",
                                     "pain.013.001.09",
                                     "pacs.003.001.09",
                                     "pacs.004.001.11",
                                     "pacs.009.001.10",
                                     "all",
                                     NULL};

#define FIELD JSON_IS_TEXT, .bytes_max = MESSAGE_FIELD_BYTES_MAX

static const struct shape scheme[] = {{"prtry", FIELD, .may_be_blank = true}, {0}};
static const struct shape member[] = {{"mmbId", FIELD, .may_be_blank = true}, {0}};
static const struct shape institution[] = {{"clrSysMmbId", JSON_IS_OBJECT, .members = member}, {0}};
static const struct shape agent[] = {{"finInstnId", JSON_IS_OBJECT, .members = institution}, {0}};
static const struct shape entity[] = {
    {"id", FIELD},
    {"schmeNm", JSON_IS_OBJECT, .members = scheme},
    {0},
};
static const struct shape account[] = {
    {"id", FIELD},
    {"schmeNm", JSON_IS_OBJECT, .members = scheme},
    {"agt", JSON_IS_OBJECT, .members = agent},
    {"issr", FIELD, .is_optional = true},
    {0},
};

static const char *subject_member(bool is_account)
{
    return is_account ? "acct" : "ntty";
}

bool condition_form_check(const struct json *body, bool is_account, struct error *error)
{
    const struct shape members[] = {
        {"evtTp", JSON_IS_ARRAY, .choices = events},
        {"condTp", JSON_IS_TEXT, .choices = types},
        {"prsptv", JSON_IS_TEXT, .choices = perspectives},
        {"incptnDtTm", JSON_IS_TEXT, .is_optional = true, .may_be_blank = true},
        {"xprtnDtTm", JSON_IS_TEXT, .is_optional = true, .may_be_blank = true},
        {"condRsn", JSON_IS_TEXT, .bytes_max = CONDITION_REASON_BYTES_MAX},
        {subject_member(is_account), JSON_IS_OBJECT, .members = is_account ? account : entity},
        {"forceCret", .kind = JSON_IS_BOOL},
        {"usr", FIELD},
        {0},
    };
    return shape_check(members, body, "body", error);
}

bool condition_form_time(const struct json *value, int64_t *time_ms)
{
    char exact[TIMESTAMP_STRING_SIZE];
    return timestamp_parse(json_text(value), time_ms) &&
           text_equal(timestamp_format(*time_ms, exact), json_text(value));
}

static bool read_time(const struct json *body, const char *name, int64_t *time_ms,
                      struct error *error)
{
    const struct json *value = json_member(body, name);
    return !value || condition_form_time(value, time_ms) ||
           FAIL(error, "the provided %s: '%.*s' is invalid", name,
                TEXT_ARG(text_clip(json_text(value), QUOTED_BYTES_MAX)));
}

static unsigned read_choice(const struct json *body, const char *name, const char *const *choices)
{
    unsigned choice = 0;
    while (!text_is(json_text(json_member(body, name)), choices[choice]))
        choice++;
    return choice;
}

static struct text read_field(const struct json *object, const char *name)
{
    return text_trim(json_text(json_member(object, name)));
}

static struct condition_subject read_subject(const struct json *body, bool is_account)
{
    const struct json *named = json_member(body, subject_member(is_account));
    const struct json *bank = json_member(json_member(named, "agt"), "finInstnId");
    return (struct condition_subject){
        .is_account = is_account,
        .id = read_field(named, "id"),
        .scheme = read_field(json_member(named, "schmeNm"), "prtry"),
        .member_id = is_account ? read_field(json_member(bank, "clrSysMmbId"), "mmbId") : TEXT(""),
        .branch = is_account ? read_field(named, "issr") : TEXT(""),
    };
}

bool condition_form_read(struct condition *condition, const struct json *body, bool is_account,
                         int64_t now_ms, struct error *error)
{
    const struct json *listed = json_member(body, "evtTp");
    *condition = (struct condition){
        .type = read_choice(body, "condTp", types),
        .perspective = read_choice(body, "prsptv", perspectives),
        .event_count = json_count(listed),
        .start_ms = now_ms,
        .end_ms = CONDITION_NO_END,
        .reason = json_text(json_member(body, "condRsn")),
        .user = read_field(body, "usr"),
        .subject = read_subject(body, is_account),
    };
    condition->holds_from_arrival =
        condition->type != CONDITION_OVERRIDE && !json_member(body, "incptnDtTm");
    bool has_all = false;
    for (size_t i = 0; i < condition->event_count; i++) {
        condition->events[i] = json_text(json_item(listed, i));
        has_all |= text_is(condition->events[i], "all");
    }

    int64_t start_ms;
    if (timestamp_parse(json_text(json_member(body, "incptnDtTm")), &start_ms) && start_ms < now_ms)
        return FAIL(error, "Inception date cannot be before current date/time");
    if (!read_time(body, "incptnDtTm", &condition->start_ms, error))
        return false;
    if (has_all && condition->event_count > 1)
        return FAIL(error, "event type \"evtTp\" can not specify the value \"all\" as well as "
                           "specific event types");
    if (condition->type == CONDITION_OVERRIDE && !json_member(body, "xprtnDtTm"))
        return FAIL(error, "Expiration date needs to be provided for override conditions.");
    return read_time(body, "xprtnDtTm", &condition->end_ms, error) &&
           (condition->end_ms >= condition->start_ms ||
            FAIL(error, "Expiration date must be after inception date."));
}

void condition_form_put_subject(struct json_writer *json, const struct condition_subject *subject)
{
    json_open_object(json, subject_member(subject->is_account));
    json_put_text(json, "id", subject->id);
    json_open_object(json, "schmeNm");
    json_put_text(json, "prtry", subject->scheme);
    json_close_object(json);
    if (subject->is_account) {
        json_put_optional(json, "issr", subject->branch);
        json_open_object(json, "agt");
        json_open_object(json, "finInstnId");
        json_open_object(json, "clrSysMmbId");
        json_put_text(json, "mmbId", text_or(subject->member_id, subject->bic));
        json_close_object(json);
        json_close_object(json);
        json_close_object(json);
    }
    json_close_object(json);
}

static void put_period(struct json_writer *json, const struct condition *condition)
{
    if (condition->start_ms != CONDITION_NO_START)
        json_put_time(json, "incptnDtTm", condition->start_ms);
    if (condition->end_ms != CONDITION_NO_END)
        json_put_time(json, "xprtnDtTm", condition->end_ms);
}

static void put_side(struct json_writer *json, const struct condition *condition,
                     enum perspective side)
{
    static const char *const names[SIDES][2] = {
        [SIDE_DEBTOR] = {"governed_as_debtor_by", "governed_as_debtor_account_by"},
        [SIDE_CREDITOR] = {"governed_as_creditor_by", "governed_as_creditor_account_by"},
    };
    if (condition->perspective != side && condition->perspective != PERSPECTIVE_BOTH)
        return;
    json_open_object(json, NULL);
    json_put_string(json, "prsptv", names[side][condition->subject.is_account]);
    json_open_array(json, "evtTp");
    for (size_t i = 0; i < condition->event_count; i++)
        json_put_text(json, NULL, condition->events[i]);
    json_close_array(json);
    put_period(json, condition);
    json_close_object(json);
}

void condition_form_put(struct json_writer *json, const struct condition *condition,
                        int64_t created_ms)
{
    char id[ID_STRING_SIZE];
    json_open_object(json, NULL);
    json_put_text(json, "condId", id_format(condition->id, id));
    json_put_string(json, "condTp", condition_type_name(condition->type));
    json_put_text(json, "tenantId", condition->tenant);
    put_period(json, condition);
    json_put_text(json, "condRsn", condition->reason);
    json_put_text(json, "usr", condition->user);
    json_put_optional(json, "issr", condition->subject.branch);
    json_put_time(json, "creDtTm", created_ms);
    json_open_array(json, "prsptvs");
    put_side(json, condition, PERSPECTIVE_CREDITOR);
    put_side(json, condition, PERSPECTIVE_DEBTOR);
    json_close_array(json);
    json_close_object(json);
}
