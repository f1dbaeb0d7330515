#include "common/formats/message/paths.h"

#include "common/base/memory.h"

/* An element of a message's outline. Tables of these end with a zeroed row. */
struct row {
    const char *path;       /* names joined by dots; empty for the element itself */
    const struct row *rows; /* what lies below it */
    bool has_fields;
    enum field_scope scope; /* of the fields whose paths start here */
    bool is_lenient;        /* they are read as free text, and so refuse no message */
    int shift;              /* added to the slots of all fields below */
    enum path_role role;
    enum message_family family;
};

/* clang-format off */
#define SCOPE(name, in) {.path = (name), .has_fields = true, .scope = (in)}
#define LENIENT(name, in) {.path = (name), .has_fields = true, .scope = (in), .is_lenient = true}
#define BLOCK(name, table, by) {.path = (name), .rows = (table), .shift = (by)}
#define LIST(name) {.path = (name), .role = ROLE_FIRST_OF_LIST}
#define PART(name, table, as) {.path = (name), .rows = (table), .role = (as)}
#define BODY(name, table, of) {.path = (name), .rows = (table), .role = ROLE_BODY, .family = (of)}

/* Where two paths lead to one field, the earlier in these tables wins. */
static const struct row party[] = {
    SCOPE("", IN_PARTY),
    LENIENT("FinInstnId", IN_BANK_PARTY),
    LENIENT("Id", IN_2006_PARTY),
    LIST("Id.PrvtId.Othr"),
    LIST("Id.OrgId.Othr"),
    {0},
};

static const struct row account[] = {
    SCOPE("", IN_ACCOUNT),
    LENIENT("Id", IN_2006_ACCOUNT),
    LIST("Id.Othr"),
    {0},
};

static const struct row agent[] = {
    SCOPE("", IN_AGENT),
    LENIENT("FinInstnId", IN_2006_AGENT),
    {0},
};

static const struct row location[] = {
    SCOPE("SplmtryData.Envlp.Doc.InitgPty.Glctn", IN_LOCATION),
    {0},
};

static const struct row debtor[] = {
    BLOCK("Dbtr", party, 0),
    BLOCK("DbtrAcct", account, 0),
    BLOCK("DbtrAgt", agent, 0),
    {0},
};

/* What a transaction says, and what a status can quote of it. */
static const struct row details[] = {
    SCOPE("", IN_DETAILS),
    BLOCK("", debtor, 0),
    BLOCK("Cdtr", party, FIELD_CREDITOR_SHIFT),
    BLOCK("CdtrAcct", account, FIELD_CREDITOR_SHIFT),
    BLOCK("CdtrAgt", agent, FIELD_CREDITOR_SHIFT),
    SCOPE("PmtTpInf", IN_PAYMENT_TYPE),
    {0},
};

static const struct row transaction[] = {
    SCOPE("", IN_TRANSACTION),
    BLOCK("", details, 0),
    BLOCK("", location, INNER_LOCATION_SHIFT),
    {0},
};

static const struct row any_body[] = {
    SCOPE("", IN_BODY),
    BLOCK("", location, 0),
    {0},
};

static const struct row transfer_body[] = {
    BLOCK("", any_body, 0),
    PART("CdtTrfTxInf", transaction, ROLE_TRANSACTION),
    SCOPE("GrpHdr.PmtTpInf", IN_PAYMENT_TYPE),
    {0},
};

static const struct row direct_debit_body[] = {
    BLOCK("", any_body, 0),
    PART("DrctDbtTxInf", transaction, ROLE_TRANSACTION),
    SCOPE("GrpHdr.PmtTpInf", IN_PAYMENT_TYPE),
    {0},
};

static const struct row payment_group[] = {
    PART("CdtTrfTxInf", transaction, ROLE_TRANSACTION),
    PART("CdtTrfTx", transaction, ROLE_TRANSACTION),
    BLOCK("", debtor, 0),
    SCOPE("PmtTpInf", IN_PAYMENT_TYPE),
    {0},
};

static const struct row quote_body[] = {
    BLOCK("", any_body, 0),
    PART("PmtInf", payment_group, ROLE_GROUP),
    {0},
};

static const struct row transaction_status[] = {
    SCOPE("", IN_STATUS),
    BLOCK("OrgnlTxRef", details, 0),
    BLOCK("OrgnlTxRef.Dbtr.Pty", party, 0),
    BLOCK("OrgnlTxRef.Cdtr.Pty", party, FIELD_CREDITOR_SHIFT),
    {0},
};

static const struct row group_status[] = {
    SCOPE("", IN_GROUP_STATUS),
    {0},
};

static const struct row status_body[] = {
    BLOCK("", any_body, 0),
    PART("TxInfAndSts", transaction_status, ROLE_TRANSACTION),
    PART("OrgnlGrpInfAndSts", group_status, ROLE_GROUP),
    {0},
};

static const struct row transaction_return[] = {
    SCOPE("", IN_STATUS),
    SCOPE("", IN_RETURN),
    {0},
};

static const struct row return_body[] = {
    BLOCK("", any_body, 0),
    PART("TxInf", transaction_return, ROLE_TRANSACTION),
    PART("OrgnlGrpInf", group_status, ROLE_GROUP),
    {0},
};

static const struct row header[] = {
    SCOPE("", IN_HEADER),
    {0},
};

static const struct row root[] = {
    SCOPE("", IN_ROOT),
    {0},
};

static const struct row envelope[] = {
    BODY("FIToFICstmrCdtTrf", transfer_body, FAMILY_CREDIT_TRANSFER),
    BODY("FIToFICstmrDrctDbt", direct_debit_body, FAMILY_DIRECT_DEBIT),
    BODY("FICdtTrf", transfer_body, FAMILY_BANK_TRANSFER),
    BODY("FinInstnCdtTrf", transfer_body, FAMILY_BANK_TRANSFER),
    BODY("PmtRtr", return_body, FAMILY_RETURN),
    BODY("FIToFIPmtSts", status_body, FAMILY_STATUS_REPORT),
    BODY("FIToFIPmtStsRpt", status_body, FAMILY_STATUS_REPORT),
    BODY("CstmrCdtTrfInitn", quote_body, FAMILY_QUOTE_REQUEST),
    BODY("CdtrPmtActvtnReq", quote_body, FAMILY_QUOTE_RESPONSE),
    /* The versions of 2006 name their root after themselves. */
    BODY("pacs.008.001.01", transfer_body, FAMILY_CREDIT_TRANSFER),
    BODY("pacs.003.001.01", direct_debit_body, FAMILY_DIRECT_DEBIT),
    BODY("pacs.009.001.01", transfer_body, FAMILY_BANK_TRANSFER),
    BODY("pacs.004.001.01", return_body, FAMILY_RETURN),
    BODY("pacs.002.001.02", status_body, FAMILY_STATUS_REPORT),
    BODY("pain.001.001.02", quote_body, FAMILY_QUOTE_REQUEST),
    PART("AppHdr", header, ROLE_HEADER),
    /* A payment quoted inside some other message is not a payment. */
    {.path = "SplmtryData"},
    {0},
};

/* The ways in which an amount and its currency are written, below the amount's element. */
static const struct {
    const char *path;
    bool is_currency;
} money[] = {
    {"", false},
    {"Ccy", true},
    {"Amt", false},
    {"Amt.Amt", false},
    {"Amt.Ccy", true},
    {"Amt.value", false},
    {"value", false},
    {"Value", false},
    {"#text", false},
    {"@Ccy", true},
    {"ActiveCurrencyAndAmount", false},
    {"ActiveOrHistoricCurrencyAndAmount", false},
};
/* clang-format on */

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

static struct path *child_named(struct compiler *compiler, struct path *path, struct text name)
{
    struct path **link = &path->first_child;
    while (*link && !text_equal((*link)->name, name))
        link = &(*link)->next_sibling;
    if (!*link)
        *link = new_path(compiler, path, name);
    return *link;
}

static struct path *descend(struct compiler *compiler, struct path *path, struct text names)
{
    while (names.size > 0)
        path = child_named(compiler, path, text_split(&names, '.'));
    return path;
}

static enum path_content content_of(enum field_form form)
{
    switch (form) {
    case FIELD_IS_TEXT:
    case FIELD_IS_PROSE:
    case FIELD_IS_DECIMAL:
    case FIELD_IS_DATE:
        return CONTENT_FREE;
    case FIELD_IS_IDENTIFIER:
    case FIELD_IS_TIME:
    case FIELD_IS_AMOUNT:
        return CONTENT_IDENTIFIER;
    case FIELD_IS_UNIQUE:
        return CONTENT_UNIQUE;
    }
    UNREACHABLE();
}

static void add_slot(struct compiler *compiler, struct path *path, int slot, enum field_form form)
{
    path->content = content_of(form);
    path->bytes_max =
        form == FIELD_IS_PROSE ? MESSAGE_DESCRIPTION_BYTES_MAX : MESSAGE_FIELD_BYTES_MAX;
    path->slot = slot;
    path->rank = compiler->rank++;
    for (struct path *above = path; above && path->content >= CONTENT_IDENTIFIER;
         above = above->parent)
        above->holds_identifiers = true;
}

static void add_money(struct compiler *compiler, struct path *element, int amount_slot)
{
    for (size_t i = 0; i < COUNT_OF(money); i++)
        add_slot(compiler, descend(compiler, element, text_of(money[i].path)),
                 amount_slot + money[i].is_currency, FIELD_IS_UNIQUE);
}

/* The creditor's fields are the debtor's again, and the outline reaches them by its shift. */
static bool is_creditors(enum field field)
{
    return field >= FIELD_creditor_name && (int)field < FIELD_creditor_name + FIELD_CREDITOR_SHIFT;
}

static void add_fields(struct compiler *compiler, struct path *parent, const struct row *row,
                       int shift)
{
    for (enum field field = 0; field < FIELDS; field++) {
        const struct field_definition *definition = &field_definitions[field];
        for (const struct field_path *each = definition->paths; each->names; each++) {
            if (each->scope != row->scope || is_creditors(field))
                continue;
            struct path *path = descend(compiler, parent, text_of(each->names));
            if (definition->form == FIELD_IS_AMOUNT)
                add_money(compiler, path, (int)field + shift);
            else
                add_slot(compiler, path, (int)field + shift,
                         row->is_lenient ? FIELD_IS_TEXT : definition->form);
        }
    }
}

static void add_flat_fields(struct compiler *compiler, struct path *parent)
{
    for (enum field field = 0; field < FIELDS; field++) {
        const struct field_definition *definition = &field_definitions[field];
        if (!definition->flat_name)
            continue;
        struct path *path = descend(compiler, parent, text_of(definition->flat_name));
        path->role = ROLE_FLAT;
        add_slot(compiler, path, (int)field, definition->form);
    }
}

static void add_rows(struct compiler *compiler, struct path *parent, const struct row *rows,
                     int shift)
{
    for (const struct row *row = rows; row->path; row++) {
        struct path *path = row->role == ROLE_BODY
                                ? child_named(compiler, parent, text_of(row->path))
                                : descend(compiler, parent, text_of(row->path));
        if (row->role != ROLE_NONE) {
            path->role = row->role;
            path->family = row->family;
        }
        if (row->has_fields)
            add_fields(compiler, path, row, shift);
        if (row->rows)
            add_rows(compiler, path, row->rows, shift + row->shift);
    }
}

static struct path *compile_rootless(struct compiler *compiler, const struct row *rows,
                                     enum message_family family)
{
    struct path *body = new_path(compiler, NULL, (struct text){0});
    body->role = ROLE_BODY;
    body->family = family;
    add_rows(compiler, body, rows, 0);
    add_rows(compiler, body, root, 0);
    return body;
}

struct paths paths_compile(struct arena *arena)
{
    struct compiler compiler = {.arena = arena};
    struct paths paths = {.root = new_path(&compiler, NULL, (struct text){0})};
    paths.envelope = new_path(&compiler, NULL, (struct text){0});
    add_rows(&compiler, paths.root, root, 0);
    add_flat_fields(&compiler, paths.root);
    add_rows(&compiler, paths.envelope, envelope, 0);
    paths.rootless[0] = compile_rootless(&compiler, transfer_body, FAMILY_CREDIT_TRANSFER);
    paths.rootless[1] = compile_rootless(&compiler, status_body, FAMILY_STATUS_REPORT);
    paths.count = compiler.count;
    return paths;
}

const struct path *paths_rootless_with(const struct paths *paths, struct text member)
{
    for (size_t i = 0; i < COUNT_OF(paths->rootless); i++) {
        const struct path *path = path_child(paths->rootless[i], member);
        if (path && path->role == ROLE_TRANSACTION)
            return paths->rootless[i];
    }
    return NULL;
}

bool paths_name_a_body(struct text name)
{
    for (const struct row *row = envelope; row->path; row++) {
        if (row->role == ROLE_BODY && text_equal_ignoring_case(name, text_of(row->path)))
            return true;
    }
    return false;
}

const struct path *path_to_slot(const struct path *top, int slot)
{
    const struct path *best = top->content != CONTENT_NONE && top->slot == slot ? top : NULL;
    for (const struct path *child = top->first_child; child; child = child->next_sibling) {
        const struct path *found = path_to_slot(child, slot);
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
