#include "workers/stages.h"

#include "workers/ingest/ingest.h"
#include "workers/rules/rules.h"
#include "workers/tadp/tadp.h"
#include "workers/typology/typology.h"

const struct stage_type *const stages[STAGES] = {&ingest_stage, &rules_stage, &typology_stage,
                                                 &tadp_stage};
