#include "common/model/config/condition.h"

#include "common/base/timestamp.h"
#include "common/model/payment/bank_codes.h"

#define IBAN_SCHEME TEXT("IBAN")

enum {
    CHOICES = 3
};

static const char *const type_names[CHOICES] = {
    [CONDITION_OVERRIDABLE_BLOCK] = "overridable-block",
    [CONDITION_OVERRIDE] = "override",
    [CONDITION_NON_OVERRIDABLE_BLOCK] = "non-overridable-block",
};

static const char *const perspective_names[CHOICES] = {
    [PERSPECTIVE_DEBTOR] = "debtor",
    [PERSPECTIVE_CREDITOR] = "creditor",
    [PERSPECTIVE_BOTH] = "both",
};

const char *condition_type_name(enum condition_type type)
{
    return type_names[type];
}

const char *perspective_name(enum perspective perspective)
{
    return perspective_names[perspective];
}

/* Trimmed, as the fields of messages are. */
static struct text read_field(const struct json_path *object, const char *name)
{
    struct json_path member = json_path_member(object, name);
    return text_trim(json_path_name(&member, MESSAGE_FIELD_BYTES_MAX));
}

static struct text read_optional(const struct json_path *object, const char *name)
{
    bool is_absent = json_kind(json_member(object->value, name)) == JSON_IS_ABSENT;
    return is_absent ? (struct text){0} : read_field(object, name);
}

static unsigned read_choice(const struct json_path *body, const char *name,
                            const char *const choices[CHOICES])
{
    struct json_path member = json_path_member(body, name);
    struct text text = json_path_name(&member, MESSAGE_FIELD_BYTES_MAX);
    for (unsigned i = 0; i < CHOICES; i++) {
        if (text_is(text, choices[i]))
            return i;
    }
    json_path_fail(&member, "\"%.*s\" is not %s, %s or %s", TEXT_ARG(text), choices[0], choices[1],
                   choices[2]);
    return 0;
}

static int64_t read_time(const struct json_path *path, int64_t fallback_ms)
{
    int64_t time_ms = fallback_ms;
    if (json_path_is_absent(path))
        return time_ms;
    struct text text = json_path_name(path, MESSAGE_FIELD_BYTES_MAX);
    if (!timestamp_parse(text, &time_ms))
        json_path_fail(path, "\"%.*s\" is not a real time in the form 2026-01-05T10:00:00Z",
                       TEXT_ARG(text));
    return time_ms;
}

static void read_events(struct condition *condition, const struct json_path *body)
{
    struct json_path list = json_path_member(body, "evtTp");
    condition->event_count = json_path_list(&list, CONDITION_EVENTS_MAX);
    if (condition->event_count == 0)
        json_path_fail(&list, "is empty");
    for (size_t i = 0; i < condition->event_count; i++) {
        struct json_path item = json_path_item(&list, i);
        struct text event = condition->events[i] = json_path_name(&item, MESSAGE_FIELD_BYTES_MAX);
        enum message_family family;
        if (family_of_type(event, &family))
            condition->families |= 1U << family;
        else if (!text_is(event, "all"))
            json_path_fail(&item, "\"%.*s\" is not all, " FAMILY_NAMES, TEXT_ARG(event));
        else if (condition->event_count > 1)
            json_path_fail(&item, "\"all\" cannot stand beside other types");
        else
            condition->families = (1U << MESSAGE_FAMILIES) - 1;
    }
}

/* A subject that is misspelt would never match, so "none" must be said outright, with {}. */
static void expect_found(const struct json_path *object, struct text found, const char *wanted)
{
    void *cursor = NULL;
    struct text name;
    if (found.size == 0 && (json_kind(object->value) != JSON_IS_OBJECT ||
                            json_next_member(object->value, &cursor, &name)))
        json_path_fail(object, "needs %s, or {} if messages give none", wanted);
}

static void read_bank(struct condition_subject *subject, const struct json_path *account)
{
    struct json_path agent = json_path_member(account, "agt");
    struct json_path institution = json_path_member(&agent, "finInstnId");
    struct json_path member = json_path_member(&institution, "clrSysMmbId");
    subject->member_id = read_optional(&member, "mmbId");
    subject->bic =
        text_or(read_optional(&institution, "bicfi"), read_optional(&institution, "BICFI"));
    subject->branch = read_optional(account, "issr");
    expect_found(&agent, text_or(subject->member_id, subject->bic),
                 "finInstnId.clrSysMmbId.mmbId or finInstnId.bicfi");
}

static void read_subject(struct condition_subject *subject, const struct json_path *body)
{
    struct json_path entity = json_path_member(body, "ntty");
    struct json_path account = json_path_member(body, "acct");
    subject->is_account = !json_path_is_absent(&account);
    if (subject->is_account == !json_path_is_absent(&entity)) {
        json_path_fail(body, "needs one subject: either ntty or acct");
        return;
    }
    const struct json_path *path = subject->is_account ? &account : &entity;
    json_path_expect(path, JSON_IS_OBJECT);
    subject->id = text_or(read_optional(&account, "iban"), read_optional(&account, "IBAN"));
    if (subject->id.size > 0) {
        subject->scheme = IBAN_SCHEME;
        return;
    }
    struct json_path scheme = json_path_member(path, "schmeNm");
    subject->id = read_field(path, "id");
    subject->scheme = text_or(read_optional(&scheme, "prtry"), read_optional(&scheme, "cd"));
    if (subject->is_account && subject->scheme.size == 0 && is_iban(subject->id))
        subject->scheme = IBAN_SCHEME; /* as in a message */
    expect_found(&scheme, subject->scheme, "prtry or cd");
    if (subject->is_account && !text_equal_ignoring_case(subject->scheme, IBAN_SCHEME))
        read_bank(subject, &account);
}

bool condition_read(struct condition *condition, const struct json_path *body, struct text tenant)
{
    if (!json_path_expect(body, JSON_IS_OBJECT))
        return false;
    struct json_path id = json_path_member(body, "condId");
    struct json_path own_tenant = json_path_member(body, "tenantId");
    struct json_path start = json_path_member(body, "incptnDtTm");
    struct json_path end = json_path_member(body, "xprtnDtTm");
    struct json_path reason = json_path_member(body, "condRsn");
    struct json_path from_arrival = json_path_member(body, "fromArrival");

    *condition = (struct condition){.tenant = tenant};
    if (!json_path_is_absent(&id) && !id_parse(json_text(id.value), &condition->id))
        json_path_fail(&id, "expected a UUID");
    if (!json_path_is_absent(&own_tenant))
        condition->tenant = json_path_name(&own_tenant, TENANT_BYTES_MAX);
    read_events(condition, body);
    condition->type = read_choice(body, "condTp", type_names);
    condition->perspective = read_choice(body, "prsptv", perspective_names);
    condition->start_ms = read_time(&start, CONDITION_NO_START);
    condition->end_ms = read_time(&end, CONDITION_NO_END);
    if (!json_path_is_absent(&from_arrival) && json_path_expect(&from_arrival, JSON_IS_BOOL))
        condition->holds_from_arrival = json_is_set(from_arrival.value);
    condition->reason = json_path_name(&reason, CONDITION_REASON_BYTES_MAX);
    read_subject(&condition->subject, body);
    condition->user = read_field(body, "usr");

    if (condition->type == CONDITION_OVERRIDE && condition->end_ms == CONDITION_NO_END)
        json_path_fail(&end, "an override needs an end");
    if (condition->type == CONDITION_OVERRIDE && condition->holds_from_arrival)
        json_path_fail(&from_arrival, "is only for a block");
    if (condition->end_ms < condition->start_ms && json_path_is_absent(&id))
        json_path_fail(&end, "is before incptnDtTm");
    return !body->reading->has_failed;
}

struct json *condition_parse(struct condition *condition, struct text document, struct error *error)
{
    struct json *root = json_parse(document, error);
    struct document_reading reading = {0};
    struct json_path body = json_path_root(&reading, root);
    if (!root || condition_read(condition, &body, DEFAULT_TENANT))
        return root;
    *error = reading.failure;
    json_free(root);
    return NULL;
}

static void write_bank(struct json_writer *json, const struct condition_subject *subject)
{
    json_open_object(json, "finInstnId");
    json_put_optional(json, "bicfi", subject->bic);
    if (subject->member_id.size > 0) {
        json_open_object(json, "clrSysMmbId");
        json_put_text(json, "mmbId", subject->member_id);
        json_close_object(json);
    }
    json_close_object(json);
}

static void write_subject(struct json_writer *json, const struct condition_subject *subject)
{
    json_open_object(json, subject->is_account ? "acct" : "ntty");
    json_put_text(json, "id", subject->id);
    json_open_object(json, "schmeNm");
    json_put_optional(json, "prtry", subject->scheme);
    json_close_object(json);
    if (subject->is_account) {
        json_put_optional(json, "issr", subject->branch);
        json_open_object(json, "agt");
        if (subject->member_id.size > 0 || subject->bic.size > 0)
            write_bank(json, subject);
        json_close_object(json);
    }
    json_close_object(json);
}

void condition_write(const struct condition *condition, struct buffer *out)
{
    char id[ID_STRING_SIZE];
    struct json_writer json = {.out = out};
    json_open_object(&json, NULL);
    json_put_text(&json, "condId", id_format(condition->id, id));
    json_put_text(&json, "tenantId", condition->tenant);
    json_open_array(&json, "evtTp");
    for (size_t i = 0; i < condition->event_count; i++)
        json_put_text(&json, NULL, condition->events[i]);
    json_close_array(&json);
    json_put_string(&json, "condTp", condition_type_name(condition->type));
    json_put_string(&json, "prsptv", perspective_name(condition->perspective));
    if (condition->start_ms != CONDITION_NO_START)
        json_put_time(&json, "incptnDtTm", condition->start_ms);
    if (condition->end_ms != CONDITION_NO_END)
        json_put_time(&json, "xprtnDtTm", condition->end_ms);
    json_put_text(&json, "condRsn", condition->reason);
    json_put_text(&json, "usr", condition->user);
    write_subject(&json, &condition->subject);
    if (condition->holds_from_arrival)
        json_put_bool(&json, "fromArrival", true);
    json_close_object(&json);
}

struct id condition_derive_id(const struct condition *condition)
{
    struct condition nameless = *condition;
    nameless.id = (struct id){0};
    struct buffer content = {0};
    condition_write(&nameless, &content);
    struct id id = ID_OF(TEXT("condition"), buffer_text(&content));
    buffer_fini(&content);
    /* The fixed bits of a UUID of version 8. */
    return (struct id){(id.high & ~UINT64_C(0xF000)) | 0x8000, id.low >> 2 | UINT64_C(1) << 63};
}
