/* Messages written as Tazama's JSON, for outputs that carry one and for made-up traffic. */
#pragma once

#include "common/base/json_writer.h"
#include "common/payment/message.h"

/* A document that reads back as the same facts. Absent facts are left out. */
void tazama_json_write(struct json_writer *json, const char *name, const struct message *message);

/*
 * An evaluation's `transaction`: the original on one line, with TxTp and TenantId, if it is JSON
 * with one of Tazama's roots and holds this transaction alone. Otherwise as tazama_json_write().
 */
void tazama_json_quote(struct json_writer *json, const char *name, const struct message *message,
                       struct text original);
