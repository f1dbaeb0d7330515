/*
 * The ingest stage: reads ingress, stores what is new, and announces it to the rules stage, with
 * watermarks that say how far each ingress partition has come.
 */
#pragma once

#include "common/runtime/stage.h"

extern const struct stage_type ingest_stage;
