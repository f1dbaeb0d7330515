/* The reasons for which input is refused. */
#pragma once

/* Each with its name in dead letters and metrics. */
#define REFUSALS(X)                                                                             \
    X(REFUSAL_MALFORMED, "malformed")           /* not a document in any syntax that we read */ \
    X(REFUSAL_TOO_LARGE, "too-large")           /* past a limit of size, depth or count */      \
    X(REFUSAL_UNSUPPORTED, "unsupported")       /* not a message that Doria reads */            \
    X(REFUSAL_UNKNOWN_SCHEMA, "unknown-schema") /* Avro whose schema nobody has */              \
    X(REFUSAL_INCOMPLETE, "incomplete")         /* a required field is missing */               \
    X(REFUSAL_INVALID, "invalid")               /* a field cannot be read */                    \
    X(REFUSAL_CONFLICT, "conflict")             /* other content under a stored identity */     \
    X(REFUSAL_UNMATCHED, "unmatched")           /* a status whose transfer never came */        \
    X(REFUSAL_CORRUPT, "corrupt")               /* unreadable, on one of Doria's own topics */  \
    X(REFUSAL_UNDELIVERABLE, "undeliverable")   /* a webhook's receiver refused it for good */

enum refusal {
    REFUSAL_NONE,
#define X(constant, name) constant,
    REFUSALS(X)
#undef X
};

const char *refusal_name(enum refusal refusal);
