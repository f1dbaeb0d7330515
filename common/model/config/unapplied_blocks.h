/* Blocks that cannot stop payments, because their tenant's map does not list EFRuP for them. */
#pragma once

#include "common/model/config/condition.h"
#include "common/model/config/plan.h"

struct unapplied_group {
    struct text tenant;
    struct text cause;
    int64_t count;
    bool is_partial; /* they are applied to some other type of message */
};

/* Zeroed, it has no maps and no blocks. */
struct unapplied_blocks {
    ARRAY(struct unapplied_group *) groups;
    struct map by_cause;
    struct map plans; /* by ID_OF(tenant) */
    struct arena arena;
};

/* Even a shadow typology is enough, since a block needs no score. */
bool route_applies_conditions(const struct route *route);
/* Whether messages take this route, and conditions are not applied to them. */
bool route_skips_conditions(const struct plan *plan, const struct route *route);

/* A tenant's active map, which must be added before its conditions. An unusable one is none. */
void unapplied_blocks_add_map(struct unapplied_blocks *unapplied, struct text bundle);
/* `count` conditions with the tenant, type and evtTp of this stored form. */
MUST_USE bool unapplied_blocks_add(struct unapplied_blocks *unapplied, struct text document,
                                   int64_t count, struct error *error);

void unapplied_blocks_fini(struct unapplied_blocks *unapplied);

/* As one sentence. */
struct text unapplied_group_describe(const struct unapplied_group *blocks, struct arena *arena);
