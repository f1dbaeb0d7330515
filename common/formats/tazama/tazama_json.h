/* Messages written as Tazama's JSON, for outputs that carry one and for made-up traffic. */
#pragma once

#include "common/base/json_writer.h"
#include "common/model/payment/message.h"

/* A document that reads back as the same facts. Absent facts are left out. */
void tazama_json_write(struct json_writer *json, const char *name, const struct message *message);

/*
 * For a made-up transfer or status only: the same facts, and stand-ins for the other members that
 * Tazama's schema requires. Parties must have IDs, accounts and agents, and the time a text.
 */
void tazama_json_write_padded(struct json_writer *json, const struct message *message);
