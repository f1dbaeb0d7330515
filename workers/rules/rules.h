/*
 * The rules stage: keeps the history of the accounts on its partitions, and runs one side's rules
 * on each payment once everything that reached ingress before it is in.
 */
#pragma once

#include "common/runtime/stage.h"

extern const struct stage_type rules_stage;
