/* An Avro schema's name in single-object framing: CRC-64-AVRO of its Parsing Canonical Form. */
#pragma once

#include "common/base/json.h"

/* The schema must be valid. */
uint64_t fingerprint_of(const struct json *schema);
