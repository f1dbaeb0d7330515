#include "common/formats/message/other_kinds.h"

#include "common/base/memory.h"
#include "common/formats/message/paths.h"

#include <ctype.h>

#define NOT_READ "not a " FAMILY_NAMES

/* In these, a stands for a letter and 0 for a digit. */
#define TYPE_SHAPE "aaaa.000"
#define VERSIONED_TYPE_SHAPE "aaaa.000.000.00"

enum {
    AREA_BYTES = 4,
    ROOT_BYTES_MAX = 64,
};

/* What travels beside payments. */
static const struct {
    const char *type;
    const char *root;
} known_roots[] = {
    {"acmt.023", "IdVrfctnReq"},
    {"acmt.024", "IdVrfctnRpt"},
    {"admi.004", "SysEvtNtfctn"},
    {"admi.007", "RctAck"},
    {"admi.011", "SysEvtAck"},
    {"camt.026", "UblToApply"},
    {"camt.027", "ClmNonRct"},
    {"camt.028", "AddtlPmtInf"},
    {"camt.029", "RsltnOfInvstgtn"},
    {"camt.050", "LqdtyCdtTrf"},
    {"camt.052", "BkToCstmrAcctRpt"},
    {"camt.053", "BkToCstmrStmt"},
    {"camt.054", "BkToCstmrDbtCdtNtfctn"},
    {"camt.055", "CstmrPmtCxlReq"},
    {"camt.056", "FIToFIPmtCxlReq"},
    {"camt.057", "NtfctnToRcv"},
    {"camt.060", "AcctRptgReq"},
    {"camt.087", "ReqToModfyPmt"},
    {"pacs.007", "FIToFIPmtRvsl"},
    {"pacs.010", "FIDrctDbt"},
    {"pacs.028", "FIToFIPmtStsReq"},
    {"pain.002", "CstmrPmtStsRpt"},
    {"pain.007", "CstmrPmtRvsl"},
    {"pain.008", "CstmrDrctDbtInitn"},
    {"pain.009", "MndtInitnReq"},
    {"pain.010", "MndtAmdmntReq"},
    {"pain.011", "MndtCxlReq"},
    {"pain.012", "MndtAccptncRpt"},
    {"pain.014", "CdtrPmtActvtnReqStsRpt"},
    {"remt.001", "RmtAdvc"},
};

static bool starts_with_shape(struct text text, const char *shape)
{
    for (size_t i = 0; shape[i]; i++) {
        unsigned char c = i < text.size ? (unsigned char)text.data[i] : 0;
        if (!(shape[i] == 'a' ? islower(c) : shape[i] == '0' ? isdigit(c) : c == '.'))
            return false;
    }
    return text.size == strlen(shape) || !isdigit((unsigned char)text.data[strlen(shape)]);
}

/* Headers, envelopes and supplements have types too. */
static bool names_a_message(struct text type)
{
    return !text_starts_with(type, TEXT("head")) && !text_starts_with(type, TEXT("nvlp")) &&
           !text_starts_with(type, TEXT("supl"));
}

struct text type_named_in(struct text text)
{
    for (size_t at = 0; at + AREA_BYTES < text.size; at++) {
        struct text rest = text_from(text, at);
        if (rest.data[AREA_BYTES] != '.' || (at > 0 && isalpha((unsigned char)text.data[at - 1])) ||
            !starts_with_shape(rest, TYPE_SHAPE) || !names_a_message(rest))
            continue;
        bool has_version = starts_with_shape(rest, VERSIONED_TYPE_SHAPE);
        return (struct text){rest.data, strlen(has_version ? VERSIONED_TYPE_SHAPE : TYPE_SHAPE)};
    }
    return (struct text){0};
}

struct text other_kind_of_root(struct text root)
{
    for (size_t i = 0; root.size > 0 && i < COUNT_OF(known_roots); i++) {
        if (root.data[0] == known_roots[i].root[0] && text_is(root, known_roots[i].root))
            return text_of(known_roots[i].type);
    }
    return (struct text){0};
}

struct text other_kind_reason(struct other_kind kind, struct arena *arena)
{
    if (kind.type.size > 0)
        return arena_format(arena, "%.*s is " NOT_READ "; --ignore-kinds %.*s skips it",
                            TEXT_ARG(kind.type), (int)strlen(TYPE_SHAPE), kind.type.data);
    if (kind.root.size == 0)
        return TEXT(NOT_READ ", nor a flat record: it has no root element of those, and no msgId");
    struct buffer root = {0};
    buffer_add_harmless(&root, text_clip(kind.root, ROOT_BYTES_MAX));
    struct text reason =
        arena_format(arena, "the root element %s is " NOT_READ, buffer_string(&root));
    buffer_fini(&root);
    return reason;
}

static bool covers_type(struct text name, struct text type)
{
    return type.size >= name.size && (type.size == name.size || type.data[name.size] == '.') &&
           text_equal_ignoring_case(name, (struct text){type.data, name.size});
}

static bool check_name(struct text name, struct error *error)
{
    bool is_name = name.size <= ROOT_BYTES_MAX, is_read = paths_name_a_body(name);
    for (size_t i = 0; i < name.size; i++)
        is_name &= isalnum((unsigned char)name.data[i]) || (i > 0 && strchr("._-", name.data[i]));
    if (!is_name)
        return FAIL(error, "\"%.*s\" is not a kind such as camt.056", TEXT_ARG(name));
    for (enum message_family family = 0; (int)family < MESSAGE_FAMILIES; family++)
        is_read |= covers_type(name, family_name(family)) || covers_type(family_name(family), name);
    return !is_read ||
           FAIL(error,
                "%.*s covers messages that Doria reads, and those are never skipped: one that the "
                "network map does not route is only history",
                TEXT_ARG(name));
}

bool ignored_kinds_add(struct ignored_kinds *ignored, struct text names, struct error *error)
{
    while (names.size > 0) {
        struct text name = text_trim(text_split(&names, ','));
        if (name.size == 0)
            continue;
        if (!check_name(name, error))
            return false;
        if (ignored->count == IGNORED_KINDS_MAX)
            return FAIL(error, "more than %d kinds", IGNORED_KINDS_MAX);
        ignored->names[ignored->count++] = name;
    }
    return true;
}

bool ignored_kinds_find(const struct ignored_kinds *ignored, struct other_kind kind, size_t *number)
{
    for (*number = 0; *number < ignored->count; ++*number) {
        struct text name = ignored->names[*number];
        if (covers_type(name, kind.type) || text_equal_ignoring_case(name, kind.root))
            return true;
    }
    return false;
}
