/* A message as it was sent, quoted within an output. */
#pragma once

#include "common/base/json_writer.h"
#include "common/model/payment/message.h"

/*
 * An evaluation's `transaction`: the original on one line, with TxTp and TenantId, if it is JSON
 * with the root that tazama_json_write() gives it, and holds this transaction alone. Otherwise
 * that.
 */
void tazama_quote(struct json_writer *json, const char *name, const struct message *message,
                  struct text original);
