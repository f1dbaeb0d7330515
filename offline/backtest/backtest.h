/* One pipeline for each configuration, fed the same payments from files or from the database. */
#pragma once

#include "offline/backtest/report.h"

extern const struct option trial_options[];

/* Runs what the flags say, into a report whose names and labels are set. */
MUST_USE bool trial_run(const struct arguments *arguments, struct report *report,
                        struct error *error);
