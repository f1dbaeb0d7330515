/* Dead letters on standard output as they come: table rows, or JSON lines. */
#pragma once

#include "common/formats/wire/records.h"

struct dead_letter_printer *dead_letter_printer_new(bool as_json);
void dead_letter_printer_free(struct dead_letter_printer *printer);
void dead_letter_printer_add(struct dead_letter_printer *printer, const struct dead_letter *letter);
