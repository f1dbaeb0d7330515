/* Configuration documents as Tazama's API takes and shows them. No I/O. */
#pragma once

#include "common/model/config/document.h"

/*
 * Checks the shape alone, and stamps the tenant on it. NULL with "<path> <complaint>", where the
 * path starts with `root`.
 */
struct document *document_form_read(enum document_kind kind, const struct json *body,
                                    struct text tenant, const char *root, struct error *error);

/* One that was read from the store. */
void document_form_put(struct json_writer *json, const char *name, const struct document *document);
