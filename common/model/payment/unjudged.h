/* Why someone should hear of a message that gets no verdict, and so has none to carry a caveat. */
#pragma once

/* The names are stored and printed, and never change. */
#define UNJUDGED_CAUSES(X)                                                                       \
    X(NO_MAP, "no-map")                 /* its tenant has none that is active */                 \
    X(NOT_ROUTED, "not-routed")         /* a transfer; the map routes neither it nor statuses */ \
    X(WITHOUT_STATUS, "without-status") /* a transfer that is judged only if a status comes */   \
    X(WITH_CAVEATS, "with-caveats")     /* a status or a return, which history rests on */

enum unjudged {
    UNJUDGED_NONE, /* it is judged, or is plain history */
#define X(constant, name) UNJUDGED_##constant,
    UNJUDGED_CAUSES(X)
#undef X
    UNJUDGED_COUNT
};

static inline const char *unjudged_name(enum unjudged cause)
{
#define X(constant, name) name,
    static const char *const names[UNJUDGED_COUNT] = {"", UNJUDGED_CAUSES(X)};
#undef X
    return names[cause];
}
