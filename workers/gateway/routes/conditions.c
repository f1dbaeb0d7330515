/* Creating, listing and ending conditions. */
#include "common/adapters/postgres/condition_store.h"
#include "common/adapters/postgres/evaluation_search.h"
#include "common/adapters/postgres/evaluation_store.h"
#include "common/adapters/postgres/message_lookup.h"
#include "common/base/clock.h"
#include "common/base/random.h"
#include "workers/gateway/routes/block_warnings.h"
#include "workers/gateway/routes/condition_form.h"
#include "workers/gateway/routes/handlers.h"
#include "workers/gateway/routes/subject.h"

enum {
    OVERVIEW_MAX = 1000,
    RETRY_PAUSE_MS = 100,
    VERDICTS_READ_MAX = 50,
};

/* A subject's conditions, as the items of a JSON array. */
struct listing {
    int64_t now_ms;
    bool is_active_only;
    struct id always; /* listed even if it is not in force */
    size_t stored_count;
    size_t count;
    struct buffer items;
};

static const char *noun(const struct call *call)
{
    return call->variant == ON_ACCOUNT ? "account" : "entity";
}

struct visit {
    const struct subject *subject;
    stored_condition_visitor *visit;
    void *context;
};

static void pass_if_named(void *context, const struct condition *condition, int64_t created_ms)
{
    const struct visit *visit = context;
    if (subject_is_named(visit->subject, condition->subject))
        visit->visit(visit->context, condition, created_ms);
}

static bool visit_conditions(struct call *call, struct visit visit, struct error *error)
{
    char key[SUBJECT_KEY_BYTES_MAX];
    return condition_store_visit(call->postgres,
                                 subject_key(call->tenant, visit.subject->named.id, key),
                                 pass_if_named, &visit, error);
}

/* Closes the reply's object, and sends it. */
static void reply_with_warnings(struct call *call)
{
    struct error error;
    if (!block_warnings_put(call, &error)) {
        call_fail_database(call, &error);
        return;
    }
    json_close_object(&call->json);
    call_reply(call, HTTP_OK);
}

static void add_to_listing(void *context, const struct condition *condition, int64_t created_ms)
{
    struct listing *listing = context;
    listing->stored_count++;
    bool is_in_force =
        condition->start_ms <= listing->now_ms && listing->now_ms < condition->end_ms;
    if (is_in_force || !listing->is_active_only || id_equal(condition->id, listing->always))
        condition_form_put(&(struct json_writer){&listing->items, listing->count++ > 0}, condition,
                           created_ms);
}

static bool read_listing(struct call *call, const struct subject *subject, struct listing *listing,
                         struct error *error)
{
    listing->now_ms = clock_now_ms(&system_clock);
    return visit_conditions(call, (struct visit){subject, add_to_listing, listing}, error);
}

/* The members of an object. */
static void put_listing(struct json_writer *json, const struct subject *subject,
                        const struct listing *listing)
{
    condition_form_put_subject(json, &subject->named);
    json_open_array(json, "conditions");
    buffer_add(json->out, buffer_text(&listing->items));
    json_close_array(json);
}

struct verdict_search {
    const struct condition_subject *account;
    bool *is_found;
};

static void look_for_account(void *context, size_t index, const struct evaluation *evaluation)
{
    (void)index;
    const struct verdict_search *search = context;
    for (int side = 0; side < SIDES; side++)
        *search->is_found |=
            subject_match(search->account, &evaluation->message.transfer.parties[side]) ==
            MATCH_CERTAIN;
}

/* History is filed under one of a bank's IDs and one branch. Recent verdicts show the others. */
static bool find_in_verdicts(struct call *call, const struct condition_subject *account,
                             bool *is_found, struct error *error)
{
    struct evaluation_filter filter = {
        .tenant = call->tenant,
        .account = account->id,
        .from_ms = TIMESTAMP_MIN_MS,
        .before.decided_ms = TIMESTAMP_MAX_MS,
        .limit = VERDICTS_READ_MAX,
    };
    struct evaluation_page page;
    struct verdict_search search = {account, is_found};
    return evaluation_search(call->postgres, &filter, &page, call->arena, error) &&
           evaluation_loader_load(
               call->loader,
               &(struct evaluation_order){page.ids, page.count, false, look_for_account, &search},
               error);
}

/* Whether a message or a condition has named it. */
static bool find_subject(struct call *call, const struct subject *subject, bool *is_known,
                         struct error *error)
{
    struct listing listing = {.is_active_only = true};
    bool ok = read_listing(call, subject, &listing, error);
    buffer_fini(&listing.items);
    *is_known = listing.stored_count > 0;
    if (ok && !*is_known)
        ok = message_lookup_knows(call->postgres, subject->ids, subject->id_count, is_known, error);
    if (ok && !*is_known && subject->named.is_account)
        ok = find_in_verdicts(call, &subject->named, is_known, error);
    return ok;
}

static void return_to_database_queue(struct call *call)
{
    call_hand_to(call, call->gateway->database_queue);
}

/*
 * The message that first names a subject may be acknowledged and not stored yet. So a call that
 * finds none pauses and starts over, for as long as a report would wait. True if it does.
 */
static bool try_again_later(struct call *call)
{
    if (clock_now_ms(&system_clock) - call->received_ms >= call->gateway->options->report_wait_ms)
        return false;
    if (call_reserve_watch(call, RETRY_PAUSE_MS)) {
        call->watch.end = return_to_database_queue;
        call_hand_to(call, call->gateway->watcher);
    }
    return true;
}

static void confirm(struct call *call, const struct subject *subject, struct id created)
{
    struct error error;
    struct listing listing = {.is_active_only = true, .always = created};
    if (read_listing(call, subject, &listing, &error)) {
        json_open_object(&call->json, NULL);
        json_put_text(&call->json, "message",
                      listing.count > 1
                          ? arena_format(call->arena, "%zu conditions already exist for the %s",
                                         listing.count - 1, noun(call))
                          : TEXT("New condition was saved successfully."));
        json_open_object(&call->json, "result");
        put_listing(&call->json, subject, &listing);
        json_close_object(&call->json);
        reply_with_warnings(call);
    } else {
        call_fail_database(call, &error);
    }
    buffer_fini(&listing.items);
}

static void store(struct call *call, struct condition *condition, const struct subject *subject)
{
    condition->id = random_id();
    condition->tenant = call->tenant;
    struct condition_documents documents = {0};
    condition_documents_add(&documents, condition);
    enum add_effect effect;
    struct error error;
    enum answer answer =
        condition_store_add(call->postgres, &documents, call->received_ms, &effect, &error);
    condition_documents_fini(&documents);
    if (answer == ANSWER_DONE)
        confirm(call, subject, condition->id);
    else if (answer == ANSWER_CONFLICT)
        call_fail(call, HTTP_CONFLICT, NULL, "%s", error.message);
    else
        call_fail_database(call, &error);
}

/* Tazama refuses a condition that makes no sense with 500, and its clients expect that. */
void conditions_create(struct call *call)
{
    bool is_account = call->variant == ON_ACCOUNT;
    struct error error;
    struct condition condition;
    if (!call_parse_body(call, false))
        return;
    if (!condition_form_check(call->body, is_account, &error)) {
        call_fail_validation(call, error.message);
        return;
    }
    if (!condition_form_read(&condition, call->body, is_account, call->received_ms, &error)) {
        call_fail(call, HTTP_INTERNAL_SERVER_ERROR, NULL, "Error: %s", error.message);
        return;
    }
    struct subject subject = subject_of(call->tenant, condition.subject);
    bool may_store = json_is_set(json_member(call->body, "forceCret"));
    if (!may_store && !find_subject(call, &subject, &may_store, &error))
        call_fail_database(call, &error);
    else if (may_store)
        store(call, &condition, &subject);
    else if (!try_again_later(call))
        call_fail(call, HTTP_INTERNAL_SERVER_ERROR, NULL,
                  "Error: %s was not found and we could not create one because forceCret is set "
                  "to false",
                  noun(call));
}

static void reply_without_conditions(struct call *call, const struct subject *subject)
{
    struct error error;
    bool is_known;
    struct text unknown = subject->named.is_account ? TEXT("Account does not exist in the database")
                                                    : TEXT("Entity does not exist in the database");
    if (!find_subject(call, subject, &is_known, &error))
        call_fail_database(call, &error);
    else if (is_known)
        call_reply(call, HTTP_NO_CONTENT);
    else if (!try_again_later(call))
        call_answer(call, &(struct http_response){HTTP_NOT_FOUND, "text/plain; charset=utf-8",
                                                  unknown, NULL});
}

void conditions_list(struct call *call)
{
    static const char *const answers[] = {"no", "yes", NULL};
    static const char *const refreshes[] = {"no", "all", "active", "default", NULL};
    struct query *query = &call->query;
    struct subject subject = subject_in_query(query, call->tenant, call->variant == ON_ACCOUNT);
    struct listing listing = {.is_active_only = query_choice(query, "activeonly", answers, 0)};
    query_choice(query, "synccache", refreshes, 0);
    if (!call_check_query(call))
        return;
    struct error error;
    if (!read_listing(call, &subject, &listing, &error)) {
        call_fail_database(call, &error);
    } else if (listing.count == 0) {
        reply_without_conditions(call, &subject);
    } else {
        json_open_object(&call->json, NULL);
        put_listing(&call->json, &subject, &listing);
        reply_with_warnings(call);
    }
    buffer_fini(&listing.items);
}

/* Among a subject's conditions that are in force or still to come. */
struct ending {
    int64_t now_ms;
    struct id id;
    bool has_any;
    bool is_found;
    int64_t present_end_ms;
};

static void look_for_ending(void *context, const struct condition *condition, int64_t created_ms)
{
    (void)created_ms;
    struct ending *ending = context;
    if (condition->end_ms <= ending->now_ms)
        return;
    ending->has_any = true;
    if (id_equal(condition->id, ending->id)) {
        ending->is_found = true;
        ending->present_end_ms = condition->end_ms;
    }
}

static void end(struct call *call, const struct ending *ending, int64_t end_ms)
{
    char id[ID_STRING_SIZE], time[TIMESTAMP_STRING_SIZE];
    if (ending->present_end_ms <= end_ms) {
        call_fail(call, HTTP_METHOD_NOT_ALLOWED, NULL,
                  "Update failed - condition %s already contains an expiration date %s",
                  id_format(ending->id, id).data,
                  timestamp_format(ending->present_end_ms, time).data);
        return;
    }
    struct condition_documents documents = {0};
    struct error error;
    enum answer answer =
        condition_store_end(call->postgres, call->tenant, ending->id, end_ms, &documents, &error);
    condition_documents_fini(&documents);
    if (answer == ANSWER_DONE)
        call_reply(call, HTTP_OK);
    else if (answer == ANSWER_UNAVAILABLE)
        call_fail_database(call, &error);
    else
        call_fail(call, HTTP_CONFLICT, NULL, "%s", error.message);
}

void conditions_end(struct call *call)
{
    struct subject subject =
        subject_in_query(&call->query, call->tenant, call->variant == ON_ACCOUNT);
    struct ending ending = {.now_ms = call->received_ms};
    if (!id_parse(query_required(&call->query, "condid"), &ending.id))
        ending.id = (struct id){0};
    if (!call_check_query(call) || !call_parse_body(call, true))
        return;
    const struct json *given = json_member(call->body, "xprtnDtTm");
    int64_t end_ms = ending.now_ms;
    struct error error;
    if (json_kind(call->body) != JSON_IS_OBJECT)
        call_fail_validation(call, "body must be object");
    else if (given && !condition_form_time(given, &end_ms))
        call_fail(call, HTTP_BAD_REQUEST, NULL, "Expiration time date provided was invalid.");
    else if (end_ms < ending.now_ms)
        call_fail(call, HTTP_BAD_REQUEST, NULL,
                  "Expiration time date provided was before the current time date.");
    else if (!visit_conditions(call, (struct visit){&subject, look_for_ending, &ending}, &error))
        call_fail_database(call, &error);
    else if (!ending.has_any)
        call_fail(call, HTTP_NOT_FOUND, NULL,
                  "Active conditions do not exist for this particular %s in the database.",
                  noun(call));
    else if (!ending.is_found)
        call_fail(call, HTTP_NOT_FOUND, NULL, "Condition does not exist in the database.");
    else
        end(call, &ending, end_ms);
}

void conditions_overview(struct call *call)
{
    struct condition_documents documents = {0};
    struct error error;
    bool ok = condition_store_current(call->postgres, call->tenant, call->variant == ON_ACCOUNT,
                                      call->received_ms, OVERVIEW_MAX + 1, &documents, &error);
    json_open_object(&call->json, NULL);
    json_open_array(&call->json, "data");
    for (size_t i = 0; i < MIN(documents.list.count, OVERVIEW_MAX); i++)
        json_put_raw(&call->json, NULL, documents.list.items[i]);
    json_close_array(&call->json);
    json_put_bool(&call->json, "truncated", documents.list.count > OVERVIEW_MAX);
    condition_documents_fini(&documents);
    if (ok)
        reply_with_warnings(call);
    else
        call_fail_database(call, &error);
}
