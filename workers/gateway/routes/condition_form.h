/* Conditions as Tazama's API takes and shows them, with its checks and its words. No I/O. */
#pragma once

#include "common/model/config/condition.h"

/* Whether the members are there and of the right types. */
MUST_USE bool condition_form_check(const struct json *body, bool is_account, struct error *error);
/* A body that passed that. Fills in all but the ID and the tenant, and borrows from the body. */
MUST_USE bool condition_form_read(struct condition *condition, const struct json *body,
                                  bool is_account, int64_t now_ms, struct error *error);
/* Only 2026-01-05T10:00:00.000Z, and only a date that exists. */
bool condition_form_time(const struct json *value, int64_t *time_ms);

/* The member ntty or acct. */
void condition_form_put_subject(struct json_writer *json, const struct condition_subject *subject);
/* An item of a listing. */
void condition_form_put(struct json_writer *json, const struct condition *condition,
                        int64_t created_ms);
