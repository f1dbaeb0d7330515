/* Verdicts on standard output as they come: rows with their reasons below, or JSON lines. */
#pragma once

#include "common/model/verdict/evaluation.h"

struct verdict_printer *verdict_printer_new(bool as_json);
/* After a table, counts the decisions in one line on standard error. */
void verdict_printer_free(struct verdict_printer *printer);

/* None flushes: a caller that is about to wait does. */
void verdict_printer_evaluation(struct verdict_printer *printer,
                                const struct evaluation *evaluation);
void verdict_printer_interdiction(struct verdict_printer *printer,
                                  const struct interdiction *interdiction);
/* A record that a worker wrote as JSON stays JSON; a table says so, once. */
MUST_USE bool verdict_printer_json_record(struct verdict_printer *printer, struct text value,
                                          struct error *error);
