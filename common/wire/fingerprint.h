/* The name of an Avro schema in single-object framing: CRC-64-AVRO of its Parsing Canonical Form.
 */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

MUST_USE bool fingerprint_of(struct text schema, uint64_t *fingerprint, struct error *error);
