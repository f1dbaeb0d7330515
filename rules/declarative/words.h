/* Strict readers for the small parts of a definition. Each fails the reading on a fault. */
#pragma once

#include "common/model/config/json_path.h"
#include "common/model/payment/exact.h"

/* An object with no members but these, as first|second: a misspelt one must not go unnoticed. */
bool words_expect_members(const struct json_path *object, const char *names);

/* The position of a string among choices, as first|second. 0 on failure. */
int words_choice(const struct json_path *path, const char *choices);
bool words_switch(const struct json_path *object, const char *name, bool fallback);
/* A number with an amount's limits, exactly as it is spelled. */
amount_units words_decimal(const struct json_path *path);
/* Milliseconds, a duration such as 24h, or all. */
int64_t words_window_ms(const struct json_path *path);
