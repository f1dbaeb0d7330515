#include "common/formats/file/csv_field.h"

#include <ctype.h>

static const struct field_definition *definition_of(int field)
{
    static const struct field_definition own[CSV_FIELDS - FIELDS] = {
        [CSV_STATUS_MESSAGE_ID - FIELDS] = {"statusMsgId", .form = FIELD_IS_IDENTIFIER},
        [CSV_STATUS_TIME - FIELDS] = {"statusTime", .form = FIELD_IS_TIME},
        [CSV_INCOMING_AMOUNT - FIELDS] = {"incomingAmount", .form = FIELD_IS_AMOUNT},
        [CSV_LABEL - FIELDS] = {"label", .form = FIELD_IS_IDENTIFIER},
    };
    return field < FIELDS ? &field_definitions[field] : &own[field - FIELDS];
}

const char *csv_field_name(int field)
{
    return definition_of(field)->flat_name;
}

bool csv_field_is_text(int field)
{
    enum field_form form = definition_of(field)->form;
    return form == FIELD_IS_TEXT || form == FIELD_IS_PROSE;
}

bool csv_field_identifies_party(int field)
{
    return field >= FIELD_debtor_name && field < FIELD_creditor_name + FIELD_CREDITOR_SHIFT &&
           definition_of(field)->form == FIELD_IS_IDENTIFIER;
}

static bool spells(struct text text, const char *name)
{
    for (size_t i = 0; i < text.size; i++) {
        unsigned char c = (unsigned char)text.data[i];
        if (strchr(" _-./", c))
            continue;
        if (tolower(c) != tolower((unsigned char)*name++))
            return false;
    }
    return *name == '\0';
}

int csv_field_find(struct text name)
{
    for (int field = 0; field < CSV_FIELDS; field++) {
        if (csv_field_name(field) && spells(name, csv_field_name(field)))
            return field;
    }
    return -1;
}

int csv_field_of_title(struct text title)
{
    int field = csv_field_find(title);
    return field == CSV_INCOMING_AMOUNT || field == CSV_LABEL ? -1 : field;
}

int csv_field_assigned(const char *assignment, struct text *text)
{
    *text = text_of(assignment);
    int field = csv_field_find(text_split(text, '='));
    *text = text_trim(*text);
    return field;
}

bool csv_field_is_assigned(struct assignments assignments, int field)
{
    struct text text;
    for (size_t i = 0; i < assignments.count; i++) {
        if (csv_field_assigned(assignments.items[i], &text) == field)
            return true;
    }
    return false;
}

bool csv_translation_parse(const char *flag, struct csv_translation *translation)
{
    const char *colon = strchr(flag, ':'), *equals = strrchr(flag, '=');
    if (!colon || !equals || equals < colon || !text_is_utf8(text_of(flag)))
        return false;
    *translation = (struct csv_translation){
        .field = csv_field_find((struct text){flag, (size_t)(colon - flag)}),
        .written = text_trim((struct text){colon + 1, (size_t)(equals - colon - 1)}),
        .meant = text_trim(text_of(equals + 1)),
    };
    return translation->field >= 0;
}

static bool respell_currency(int field, struct text *value, struct error *error)
{
    if (spelling_currency(value, error))
        return true;
    struct error problem = *error;
    return FAIL(error, "%s: say which it is with --value \"%s:%.*s=CODE\"", problem.message,
                csv_field_name(field), TEXT_ARG(text_clip(*value, CSV_QUOTED_BYTES_MAX)));
}

bool csv_field_respell(int field, struct text *value, const struct input_options *options,
                       struct arena *arena, struct error *error)
{
    enum field_form form = definition_of(field)->form;
    if (spelling_is_rounded(*value) && form != FIELD_IS_PROSE)
        return FAIL(error, "was rounded by a spreadsheet: export that column as text");
    if (form == FIELD_IS_AMOUNT)
        return spelling_amount(value, options->decimal_mark, options->rounds, arena, error);
    if (form == FIELD_IS_TIME && options->time_step_ms > 0)
        return spelling_steps(value, options->time_step_ms, arena, error);
    if (form == FIELD_IS_TIME)
        return spelling_time(value, options->date_order, arena, error);
    if (form == FIELD_IS_DATE)
        return spelling_birth_date(value, options->date_order, arena, error);
    if (field == FIELD_transfer_currency || field == FIELD_transfer_instructed_currency)
        return respell_currency(field, value, error);
    if (form == FIELD_IS_DECIMAL)
        *value = spelling_fraction(*value, arena);
    return true;
}
