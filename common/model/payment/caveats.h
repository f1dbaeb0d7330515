/* What a verdict can say about the ways in which Doria saw less than it needed. */
#pragma once

#include "common/base/buffer.h"

/* Each has its name in verdicts, which never changes, and what it means. */
#define CAVEATS(X)                                                                               \
    X(INCOMPLETE, "incomplete", "Incomplete: some rules never answered, and count as .err.")     \
    X(PARTIAL_HISTORY, "partial-history",                                                        \
      "Partial history: judged without waiting for a silent ingress partition, so earlier "      \
      "payments may be missing.")                                                                \
    X(RULE_ERROR, "rule-error", "A rule could not run, and gave .err.")                          \
    X(NO_ACCOUNT, "no-account",                                                                  \
      "The debtor or the creditor has no account, so that side has no history, and no block on " \
      "an account can match it.")                                                                \
    X(NO_STATUS, "no-status", "The status report gives no status, so it counts as pending.")     \
    X(UNLISTED_STATUS, "unlisted-status",                                                        \
      "The status is not among the map's successStatuses, so it counts as pending.")             \
    X(GUESSED_JOIN, "guessed-join",                                                              \
      "The references in the status do not settle which transfer it is about.")                  \
    X(RETRY, "retry", "The transfer repeats an earlier one under a new MsgId, and counts once.") \
    X(FAR_DATE, "far-date",                                                                      \
      "The payment's date is far from its arrival, and rules and conditions go by that date.")   \
    X(BLOCK_NOT_APPLIED, "block-not-applied",                                                    \
      "A block is in force, but the map does not apply it, because it does not list EFRuP.")     \
    X(POSSIBLE_BLOCK, "possible-block",                                                          \
      "A block names this account or party by its number, but it did not match, because the "    \
      "block or the message leaves out the bank, the branch or the scheme.")                     \
    X(COVER_PAYMENT, "cover-payment",                                                            \
      "A cover payment is judged between its banks. No rule or block saw the customers that it " \
      "names.")                                                                                  \
    X(OLD_IDENTITY, "old-identity",                                                              \
      "The payment was in flight during an upgrade from 0.1.0 and is no longer stored, so it "   \
      "may have been judged against the wrong history.")                                         \
    X(OTHER, "other", "A later version of Doria gave a caveat that this version does not know.")

enum caveat {
#define X(constant, name, meaning) CAVEAT_##constant,
    CAVEATS(X)
#undef X
    CAVEAT_COUNT
};

/* A set. Zeroed, it is empty. */
struct caveats {
    uint32_t bits;
};

static inline bool caveats_have(struct caveats caveats, enum caveat caveat)
{
    return caveats.bits >> caveat & 1;
}

static inline void caveats_add_if(struct caveats *caveats, enum caveat caveat, bool applies)
{
    caveats->bits |= (uint32_t)applies << caveat;
}

static inline void caveats_set(struct caveats *caveats, enum caveat caveat, bool applies)
{
    caveats->bits &= ~(UINT32_C(1) << caveat);
    caveats_add_if(caveats, caveat, applies);
}

static inline void caveats_add_all(struct caveats *caveats, struct caveats more)
{
    caveats->bits |= more.bits;
}

const char *caveat_name(enum caveat caveat);
const char *caveat_meaning(enum caveat caveat);
/* CAVEAT_OTHER for a name that is not known. */
enum caveat caveat_of_name(struct text name);
/* Appends their names, with commas between them. */
void caveats_format(struct caveats caveats, struct buffer *out);
