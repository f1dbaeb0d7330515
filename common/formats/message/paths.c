#include "common/formats/message/paths.h"

#include "common/base/memory.h"

/* Tables of these end with a zeroed row. Of two rows for one field, the earlier wins. */
struct row {
    const char *path; /* names joined by dots; empty for the element itself */
    int field;        /* added to the fields of `rows` */
    enum path_content content;
    const struct row *rows;
    enum path_role role;
    enum message_kind kind;
};

/* clang-format off */
#define FREE(name, to) {.path = (name), .field = (to), .content = CONTENT_FREE}
#define IDENTIFIER(name, to) {.path = (name), .field = (to), .content = CONTENT_IDENTIFIER}
#define SOLE(name, to) {.path = (name), .field = (to), .content = CONTENT_SOLE}
#define BLOCK(name, table, first) {.path = (name), .field = (first), .rows = (table)}
#define OTHER(name, first) {.path = (name), .field = (first), .rows = other, .role = ROLE_FIRST_OF_LIST}
#define PART(name, table, as) {.path = (name), .rows = (table), .role = (as)}
#define BODY(name, table, of) {.path = (name), .rows = (table), .role = ROLE_BODY, .kind = (of)}
/* clang-format on */

static const struct row money[] = {
    SOLE("", MONEY_AMOUNT),
    SOLE("Ccy", MONEY_CURRENCY),
    SOLE("Amt", MONEY_AMOUNT),
    SOLE("Amt.Amt", MONEY_AMOUNT),
    SOLE("Amt.Ccy", MONEY_CURRENCY),
    SOLE("Amt.value", MONEY_AMOUNT),
    SOLE("value", MONEY_AMOUNT),
    SOLE("Value", MONEY_AMOUNT),
    SOLE("#text", MONEY_AMOUNT),
    SOLE("@Ccy", MONEY_CURRENCY),
    {0},
};

static const struct row other[] = {
    IDENTIFIER("Id", IDENTIFIER_VALUE),
    IDENTIFIER("SchmeNm.Prtry", IDENTIFIER_SCHEME),
    IDENTIFIER("SchmeNm.Cd", IDENTIFIER_SCHEME),
    {0},
};

static const struct row agent[] = {
    IDENTIFIER("FinInstnId.BICFI", AGENT_BIC),
    IDENTIFIER("FinInstnId.BIC", AGENT_BIC),
    IDENTIFIER("FinInstnId.ClrSysMmbId.MmbId", AGENT_MEMBER),
    IDENTIFIER("FinInstnId.Othr.Id", AGENT_MEMBER),
    {0},
};

static const struct row party[] = {
    FREE("Nm", PARTY_NAME),
    OTHER("Id.PrvtId.Othr", PARTY_PERSON),
    FREE("Id.PrvtId.DtAndPlcOfBirth.BirthDt", PARTY_BIRTH_DATE),
    OTHER("Id.OrgId.Othr", PARTY_ORGANISATION),
    IDENTIFIER("Id.OrgId.LEI", PARTY_ORGANISATION),
    IDENTIFIER("Id.OrgId.AnyBIC", PARTY_ORGANISATION),
    IDENTIFIER("Id.OrgId.BICOrBEI", PARTY_ORGANISATION),
    FREE("PstlAdr.Ctry", PARTY_COUNTRY),
    FREE("CtryOfRes", PARTY_COUNTRY),
    {0},
};

static const struct row account[] = {
    IDENTIFIER("Id.IBAN", PARTY_IBAN),
    OTHER("Id.Othr", PARTY_ACCOUNT),
    {0},
};

static const struct row debtor[] = {
    BLOCK("Dbtr", party, FIELD_DEBTOR),
    BLOCK("DbtrAcct", account, FIELD_DEBTOR),
    BLOCK("DbtrAgt", agent, FIELD_DEBTOR + PARTY_AGENT),
    {0},
};

static const struct row place[] = {
    FREE("Lat", PLACE_LATITUDE),  FREE("Long", PLACE_LONGITUDE),  FREE("City", PLACE_CITY),
    FREE("Region", PLACE_REGION), FREE("Country", PLACE_COUNTRY), {0},
};

static const struct row payment_type[] = {
    FREE("CtgyPurp.Prtry", FIELD_CATEGORY_PURPOSE),
    FREE("CtgyPurp.Cd", FIELD_CATEGORY_PURPOSE),
    FREE("ClrChanl", FIELD_CHANNEL),
    FREE("LclInstrm.Cd", FIELD_CHANNEL),
    FREE("LclInstrm.Prtry", FIELD_CHANNEL),
    {0},
};

/* What a transaction says, and what a status can quote of it. */
static const struct row details[] = {
    BLOCK("IntrBkSttlmAmt", money, FIELD_SETTLED),
    BLOCK("Amt.InstdAmt", money, FIELD_INSTRUCTED),
    BLOCK("InstdAmt", money, FIELD_INSTRUCTED),
    BLOCK("Amt.EqvtAmt.Amt", money, FIELD_EQUIVALENT),
    FREE("XchgRate", FIELD_EXCHANGE_RATE),
    BLOCK("", debtor, 0),
    BLOCK("Cdtr", party, FIELD_CREDITOR),
    BLOCK("CdtrAcct", account, FIELD_CREDITOR),
    BLOCK("CdtrAgt", agent, FIELD_CREDITOR + PARTY_AGENT),
    FREE("Purp.Cd", FIELD_PURPOSE),
    FREE("Purp.Prtry", FIELD_PURPOSE),
    BLOCK("PmtTpInf", payment_type, 0),
    FREE("RmtInf.Ustrd", FIELD_DESCRIPTION),
    {0},
};

static const struct row transaction[] = {
    IDENTIFIER("PmtId.EndToEndId", FIELD_END_TO_END_ID),
    IDENTIFIER("PmtId.InstrId", FIELD_INSTRUCTION_ID),
    IDENTIFIER("PmtId.TxId", FIELD_TRANSACTION_ID),
    IDENTIFIER("PmtId.UETR", FIELD_UETR),
    BLOCK("", details, 0),
    BLOCK("SplmtryData.Envlp.Doc.InitgPty.Glctn", place, FIELD_INNER_PLACE),
    {0},
};

static const struct row any_body[] = {
    IDENTIFIER("GrpHdr.MsgId", FIELD_MESSAGE_ID),
    IDENTIFIER("GrpHdr.CreDtTm", FIELD_TIME),
    BLOCK("GrpHdr.InstgAgt", agent, FIELD_SENDER),
    FREE("RmtInf.Ustrd", FIELD_DESCRIPTION),
    BLOCK("SplmtryData.Envlp.Doc.InitgPty.Glctn", place, FIELD_PLACE),
    {0},
};

static const struct row transfer_body[] = {
    BLOCK("", any_body, 0),
    PART("CdtTrfTxInf", transaction, ROLE_TRANSACTION),
    BLOCK("GrpHdr.PmtTpInf", payment_type, 0),
    {0},
};

static const struct row payment_group[] = {
    PART("CdtTrfTxInf", transaction, ROLE_TRANSACTION),
    PART("CdtTrfTx", transaction, ROLE_TRANSACTION),
    BLOCK("", debtor, 0),
    BLOCK("PmtTpInf", payment_type, 0),
    {0},
};

static const struct row quote_body[] = {
    BLOCK("", any_body, 0),
    PART("PmtInf", payment_group, ROLE_GROUP),
    {0},
};

static const struct row transaction_status[] = {
    IDENTIFIER("OrgnlEndToEndId", FIELD_END_TO_END_ID),
    IDENTIFIER("OrgnlInstrId", FIELD_INSTRUCTION_ID),
    IDENTIFIER("OrgnlTxId", FIELD_TRANSACTION_ID),
    IDENTIFIER("OrgnlUETR", FIELD_UETR),
    IDENTIFIER("OrgnlGrpInf.OrgnlMsgId", FIELD_ORIGINAL_MESSAGE_ID),
    IDENTIFIER("TxSts", FIELD_STATUS),
    BLOCK("OrgnlTxRef", details, 0),
    BLOCK("OrgnlTxRef.Dbtr.Pty", party, FIELD_DEBTOR),
    BLOCK("OrgnlTxRef.Cdtr.Pty", party, FIELD_CREDITOR),
    {0},
};

static const struct row group_status[] = {
    IDENTIFIER("OrgnlMsgId", FIELD_ORIGINAL_MESSAGE_ID),
    IDENTIFIER("GrpSts", FIELD_STATUS),
    {0},
};

static const struct row status_body[] = {
    BLOCK("", any_body, 0),
    PART("TxInfAndSts", transaction_status, ROLE_TRANSACTION),
    PART("OrgnlGrpInfAndSts", group_status, ROLE_GROUP),
    {0},
};

static const struct row header[] = {
    BLOCK("Fr.FIId", agent, FIELD_HEADER_SENDER),
    IDENTIFIER("Fr.OrgId.Id.OrgId.AnyBIC", FIELD_HEADER_SENDER + AGENT_BIC),
    IDENTIFIER("MsgDefIdr", FIELD_HEADER_TYPE),
    {0},
};

static const struct row envelope[] = {
    BODY("FIToFICstmrCdtTrf", transfer_body, MESSAGE_TRANSFER),
    BODY("FIToFIPmtSts", status_body, MESSAGE_STATUS),
    BODY("FIToFIPmtStsRpt", status_body, MESSAGE_STATUS),
    BODY("CstmrCdtTrfInitn", quote_body, MESSAGE_QUOTE_REQUEST),
    BODY("CdtrPmtActvtnReq", quote_body, MESSAGE_QUOTE_RESPONSE),
    PART("AppHdr", header, ROLE_HEADER),
    /* A payment quoted inside some other message is not a payment. */
    {.path = "SplmtryData"},
    {0},
};

static const struct row root[] = {
    SOLE("TxTp", FIELD_TYPE),
    SOLE("TenantId", FIELD_TENANT),
    {0},
};

#define FLAT_PARTY(side, first)                                                             \
    FREE(side "Name", (first) + PARTY_NAME), IDENTIFIER(side "Id", (first) + PARTY_PERSON), \
        IDENTIFIER(side "IdScheme", (first) + PARTY_PERSON + IDENTIFIER_SCHEME),            \
        FREE(side "BirthDate", (first) + PARTY_BIRTH_DATE),                                 \
        FREE(side "Country", (first) + PARTY_COUNTRY),                                      \
        IDENTIFIER(side "Account", (first) + PARTY_ACCOUNT),                                \
        IDENTIFIER(side "AccountScheme", (first) + PARTY_ACCOUNT + IDENTIFIER_SCHEME),      \
        IDENTIFIER(side "Agent", (first) + PARTY_AGENT + AGENT_MEMBER),                     \
        IDENTIFIER(side "AgentScheme", (first) + PARTY_AGENT_SCHEME)

static const struct row flat[] = {
    SOLE("txTp", FIELD_TYPE),
    SOLE("tenant", FIELD_TENANT),
    IDENTIFIER("sender", FIELD_SENDER + AGENT_MEMBER),
    IDENTIFIER("msgId", FIELD_MESSAGE_ID),
    IDENTIFIER("position", FIELD_POSITION),
    IDENTIFIER("creDtTm", FIELD_TIME),
    IDENTIFIER("endToEndId", FIELD_END_TO_END_ID),
    IDENTIFIER("uetr", FIELD_UETR),
    IDENTIFIER("txId", FIELD_TRANSACTION_ID),
    IDENTIFIER("instrId", FIELD_INSTRUCTION_ID),
    IDENTIFIER("amount", FIELD_SETTLED + MONEY_AMOUNT),
    IDENTIFIER("currency", FIELD_SETTLED + MONEY_CURRENCY),
    IDENTIFIER("instructedAmount", FIELD_INSTRUCTED + MONEY_AMOUNT),
    IDENTIFIER("instructedCurrency", FIELD_INSTRUCTED + MONEY_CURRENCY),
    FREE("exchangeRate", FIELD_EXCHANGE_RATE),
    FLAT_PARTY("debtor", FIELD_DEBTOR),
    FLAT_PARTY("creditor", FIELD_CREDITOR),
    FREE("purpose", FIELD_PURPOSE),
    FREE("categoryPurpose", FIELD_CATEGORY_PURPOSE),
    FREE("channel", FIELD_CHANNEL),
    FREE("description", FIELD_DESCRIPTION),
    FREE("latitude", FIELD_PLACE + PLACE_LATITUDE),
    FREE("longitude", FIELD_PLACE + PLACE_LONGITUDE),
    FREE("city", FIELD_PLACE + PLACE_CITY),
    FREE("region", FIELD_PLACE + PLACE_REGION),
    FREE("country", FIELD_PLACE + PLACE_COUNTRY),
    IDENTIFIER("status", FIELD_STATUS),
    IDENTIFIER("originalMsgId", FIELD_ORIGINAL_MESSAGE_ID),
    {0},
};

struct compiler {
    struct arena *arena;
    size_t count;
    int rank;
};

static struct path *new_path(struct compiler *compiler, struct path *parent, struct text name)
{
    struct path *path = ARENA_NEW(compiler->arena, struct path);
    *path =
        (struct path){name, text_first_word(name), .parent = parent, .index = compiler->count++};
    return path;
}

static struct path *descend(struct compiler *compiler, struct path *path, struct text names)
{
    while (names.size > 0) {
        struct text name = text_split(&names, '.');
        struct path **link = &path->first_child;
        while (*link && !text_equal((*link)->name, name))
            link = &(*link)->next_sibling;
        if (!*link)
            *link = new_path(compiler, path, name);
        path = *link;
    }
    return path;
}

static void add_rows(struct compiler *compiler, struct path *parent, const struct row *rows,
                     int first_field)
{
    for (const struct row *row = rows; row->path; row++) {
        struct path *path = descend(compiler, parent, text_of(row->path));
        if (row->role != ROLE_NONE || rows == flat) {
            path->role = rows == flat ? ROLE_FLAT : row->role;
            path->kind = row->kind;
        }
        if (row->rows) {
            add_rows(compiler, path, row->rows, first_field + row->field);
            continue;
        }
        path->content = row->content;
        path->field = first_field + row->field;
        path->rank = compiler->rank++;
        for (; path && row->content >= CONTENT_IDENTIFIER; path = path->parent)
            path->holds_identifiers = true;
    }
}

struct paths paths_compile(struct arena *arena)
{
    struct compiler compiler = {.arena = arena};
    struct paths paths = {.root = new_path(&compiler, NULL, (struct text){0})};
    paths.envelope = new_path(&compiler, NULL, (struct text){0});
    add_rows(&compiler, paths.root, root, 0);
    add_rows(&compiler, paths.root, flat, 0);
    add_rows(&compiler, paths.envelope, envelope, 0);
    paths.count = compiler.count;
    return paths;
}

const char *paths_flat_name(size_t index)
{
    return index < COUNT_OF(flat) ? flat[index].path : NULL;
}

const struct path *path_to_field(const struct path *top, int field)
{
    const struct path *best = top->content != CONTENT_NONE && top->field == field ? top : NULL;
    for (const struct path *child = top->first_child; child; child = child->next_sibling) {
        const struct path *found = path_to_field(child, field);
        if (found && (!best || found->rank < best->rank))
            best = found;
    }
    return best;
}

struct text path_format(const struct path *path, struct arena *arena)
{
    if (!path->parent || !path->parent->parent)
        return path->name;
    struct text above = path_format(path->parent, arena);
    return arena_format(arena, "%.*s.%.*s", TEXT_ARG(above), TEXT_ARG(path->name));
}
