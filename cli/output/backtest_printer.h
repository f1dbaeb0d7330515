/* A backtest's report as tables on standard output. */
#pragma once

#include "offline/backtest/report.h"

#include <stdio.h>

/* Lists at most `changes_max` of the payments whose verdict changes. */
void backtest_print(const struct report *report, int64_t changes_max);
/* The notes with which those tables end. */
void backtest_print_shortfalls(const struct report *report, FILE *out);
