#include "cli/identity_report.h"

#include "common/base/timestamp.h"
#include "rules/engine/ruleset.h"

#include <inttypes.h>

bool identity_report_is_stored(const struct overview *overview)
{
    return overview->remainder.count > 0 &&
           overview->remainder.newest_ms >= overview->pruned_before_ms[PRUNABLE_HISTORY];
}

bool identity_report_matters(const struct overview *overview, int64_t now_ms)
{
    if (!identity_report_is_stored(overview))
        return false;
    struct history_needs needs = {0};
    for (size_t i = 0; i < overview->map_count; i++) {
        if (!ruleset_add_bundle_needs(overview->maps[i].bundle, &needs, &(struct error){0}))
            return true;
    }
    return needs.party_accounts || needs.window_ms >= now_ms - overview->remainder.newest_ms;
}

struct text identity_report_text(const struct overview *overview, struct arena *arena)
{
    char newest[TIMESTAMP_STRING_SIZE];
    return arena_format(arena,
                        "Payments that may be left under an account identity of 0.1.0, because "
                        "their originals were pruned: %" PRId64 ", dated up to %s.",
                        overview->remainder.count,
                        timestamp_format(overview->remainder.newest_ms, newest).data);
}
