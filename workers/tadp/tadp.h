/*
 * The decision stage, Tazama's TADP: stores each evaluation, and publishes it and its alert exactly
 * once.
 *
 * The stored row remembers the record that made it, and only that record is published. The outputs
 * and that record's offset commit in one transaction, so after a crash it is read again if and only
 * if nothing of it was published. A copy at any other offset finds the row taken.
 */
#pragma once

#include "common/runtime/stage.h"

extern const struct stage_type tadp_stage;
