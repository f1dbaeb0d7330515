/* What `doria backtest` runs over: files, or a range of stored history. */
#pragma once

#include "cli/options.h"
#include "offline/backtest/report.h"

extern const struct option backtest_input_options[];

/* Runs what the flags say, into a report that has its configurations' names and its labels. */
MUST_USE bool backtest_input_run(const struct arguments *arguments, struct report *report,
                                 struct error *error);
