#include "rules/names.h"

#include "common/model/payment/bank_codes.h"
#include "common/model/payment/message.h"

#include <ctype.h>

static int compare_names(const void *first, const void *second)
{
    const struct text *a = first;
    const struct text *b = second;
    if (a->size != b->size)
        return COMPARE(a->size, b->size);
    for (size_t i = 0; i < a->size; i++) {
        int difference = toupper((unsigned char)a->data[i]) - toupper((unsigned char)b->data[i]);
        if (difference != 0)
            return difference;
    }
    return 0;
}

/* Trimmed, as the texts of messages are. */
static struct text read_name(const struct json_path *name)
{
    return text_trim(json_path_name(name, MESSAGE_DESCRIPTION_BYTES_MAX));
}

/* Empty if it is neither. */
static struct text fold_code(struct text name, char folded[BANK_CODE_BYTES_MAX])
{
    struct text code = bic_fold(name, folded);
    return is_bic(code) || has_iban_form(code) ? code : (struct text){0};
}

static struct names names_of(struct sorted_names written, struct arena *arena)
{
    struct sorted_names codes = {ARENA_ARRAY(arena, struct text, written.count), 0};
    for (size_t i = 0; i < written.count; i++) {
        char folded[BANK_CODE_BYTES_MAX];
        struct text code = fold_code(written.items[i], folded);
        if (code.size > 0)
            codes.items[codes.count++] = arena_copy(arena, code);
    }
    array_sort(written.items, written.count, sizeof *written.items, compare_names);
    array_sort(codes.items, codes.count, sizeof *codes.items, compare_names);
    return (struct names){written, codes};
}

struct names names_read(const struct json_path *list, struct arena *arena)
{
    size_t count = json_path_list(list, NAMES_MAX);
    struct text *names = ARENA_ARRAY(arena, struct text, count);
    for (size_t i = 0; i < count; i++) {
        struct json_path item = json_path_item(list, i);
        names[i] = read_name(&item);
        if (names[i].size == 0)
            return (struct names){0};
    }
    return names_of((struct sorted_names){names, count}, arena);
}

struct names names_read_one(const struct json_path *name, struct arena *arena)
{
    struct text *only = ARENA_NEW(arena, struct text);
    *only = read_name(name);
    return names_of((struct sorted_names){only, 1}, arena);
}

static bool has(struct sorted_names names, struct text name)
{
    return names.count > 0 && bsearch(&name, names.items, names.count, sizeof name, compare_names);
}

bool names_include(struct names names, struct text name)
{
    return has(names.written, name);
}

static bool has_code(struct names names, enum rule_field field, struct text value)
{
    char folded[BANK_CODE_BYTES_MAX];
    if (rule_field_is_account(field)) {
        struct text iban = iban_fold(value, folded);
        return has_iban_form(iban) && has(names.codes, iban);
    }
    if (!rule_field_is_bank(field))
        return false;
    struct text bic = bic_fold(value, folded);
    return is_bic(bic) && (has(names.codes, bic) || has(names.codes, bic_without_branch(bic)));
}

bool names_include_any(struct names names, enum rule_field field, const struct field_values *values)
{
    for (const struct text *value = values->items; value < values->items + FIELD_VALUES_MAX;
         value++) {
        if (value->size > 0 && (names_include(names, *value) ||
                                (names.codes.count > 0 && has_code(names, field, *value))))
            return true;
    }
    return false;
}
