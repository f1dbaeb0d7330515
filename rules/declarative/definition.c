#include "rules/declarative/definition.h"

#include "rules/declarative/term.h"
#include "rules/declarative/words.h"

#define TEST_MEMBERS "field|zone|in|notIn|is|isNot|atLeast|below"
#define AGGREGATE_MEMBERS "aggregate|subject|direction|window|status|includeCurrent|where"
#define BEYOND_AMOUNTS ((amount_units)1 << 100)

struct list {
    struct text name;
    struct names names;
    bool is_used;
};

/* It gathers in `rule` what the terms read and how they can exit. */
struct compiler {
    struct rule *rule;
    struct arena *arena;
    struct list lists[DEFINITION_LISTS_MAX];
    size_t list_count;
    struct id lists_digest;
    size_t term_count;
};

static struct id digest_of(const struct json *value, struct id more)
{
    char bytes[ID_BYTES];
    id_to_bytes(more, bytes);
    struct buffer text = {0};
    json_put_value(&(struct json_writer){.out = &text}, NULL, value);
    struct id digest = ID_OF(buffer_text(&text), {bytes, sizeof bytes});
    buffer_fini(&text);
    return digest;
}

static void read_lists(struct compiler *compiler, const struct json_path *lists)
{
    if (json_path_is_absent(lists) || !json_path_expect(lists, JSON_IS_OBJECT))
        return;
    void *cursor = NULL;
    for (struct text name; json_next_member(lists->value, &cursor, &name);) {
        if (compiler->list_count == DEFINITION_LISTS_MAX) {
            json_path_fail(lists, "has more than %d lists", DEFINITION_LISTS_MAX);
            return;
        }
        struct json_path list = json_path_member(lists, arena_copy(compiler->arena, name).data);
        compiler->lists[compiler->list_count++] =
            (struct list){.name = name, .names = names_read(&list, compiler->arena)};
    }
    compiler->lists_digest = digest_of(lists->value, (struct id){0});
}

static struct names find_list(struct compiler *compiler, const struct json_path *path)
{
    struct text name = json_path_name(path, PLAN_TEXT_BYTES_MAX);
    for (size_t i = 0; i < compiler->list_count; i++) {
        if (text_equal(compiler->lists[i].name, name)) {
            compiler->lists[i].is_used = true;
            return compiler->lists[i].names;
        }
    }
    if (name.size > 0)
        json_path_fail(path, "the definition's lists have none named %.*s", TEXT_ARG(name));
    return (struct names){0};
}

static const struct time_zone *read_zone(struct compiler *compiler, const struct json_path *path)
{
    struct text name = json_path_name(path, PLAN_TEXT_BYTES_MAX);
    if (name.size == 0)
        return NULL;
    struct error error;
    const struct time_zone *zone = time_zone_load(name, compiler->arena, &error);
    if (!zone)
        json_path_fail(path, "%s", error.message);
    return zone;
}

/* A rule_field, or RULE_FIELDS for the amount and the next number for the hour. */
static int read_field_name(const struct json_path *path)
{
    struct buffer choices = {0};
    for (enum rule_field field = 0; field < RULE_FIELDS; field++)
        buffer_format(&choices, "%s|", rule_field_name(field));
    buffer_add(&choices, TEXT("amount|hour"));
    int choice = words_choice(path, buffer_string(&choices));
    buffer_fini(&choices);
    return choice;
}

static struct probe read_probe(struct compiler *compiler, const struct json_path *object)
{
    struct json_path field = json_path_member(object, "field");
    struct json_path zone = json_path_member(object, "zone");
    int choice = read_field_name(&field);
    if (choice > RULE_FIELDS)
        return (struct probe){.kind = PROBE_HOUR, .zone = read_zone(compiler, &zone)};
    if (!json_path_is_absent(&zone))
        json_path_fail(&zone, "only the field hour has a zone");
    if (choice == RULE_FIELDS)
        return (struct probe){.kind = PROBE_AMOUNT};
    if (choice != RULE_FIELD_transfer_currency)
        compiler->rule->exits |= EXIT_MISSING_FIELD;
    return (struct probe){.kind = PROBE_TEXT, .field = (enum rule_field)choice};
}

/* Each returns how many members of its kind of test the object has. */
static int read_text_test(struct compiler *compiler, const struct json_path *object,
                          struct test *test)
{
    static const struct {
        const char *name;
        bool takes_list;
        bool is_negated;
    } forms[] = {
        {"in", true, false}, {"notIn", true, true}, {"is", false, false}, {"isNot", false, true}};
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct json_path path = json_path_member(object, forms[i].name);
        if (json_path_is_absent(&path))
            continue;
        if (test->probe.kind != PROBE_TEXT)
            json_path_fail(&path, "tests a text; test a number with atLeast or below");
        if (++count > 1)
            json_path_fail(&path, "a test takes only one of in, notIn, is and isNot");
        test->is_negated = forms[i].is_negated;
        test->names = forms[i].takes_list ? find_list(compiler, &path)
                                          : names_read_one(&path, compiler->arena);
    }
    return count;
}

static int read_number_test(const struct json_path *object, struct test *test)
{
    struct json_path at_least = json_path_member(object, "atLeast");
    struct json_path below = json_path_member(object, "below");
    int count = !json_path_is_absent(&at_least) + !json_path_is_absent(&below);
    test->at_least = json_path_is_absent(&at_least) ? -BEYOND_AMOUNTS : words_decimal(&at_least);
    test->below = json_path_is_absent(&below) ? BEYOND_AMOUNTS : words_decimal(&below);
    bool passes_midnight = test->probe.kind == PROBE_HOUR && test->at_least > test->below;
    if (count > 0 && test->probe.kind == PROBE_TEXT)
        json_path_fail(object, "atLeast and below test a number; test a text with in or is");
    else if (test->at_least >= test->below && !passes_midnight)
        json_path_fail(object, "never passes: atLeast is not less than below");
    return count;
}

/* False if the object only names a field. */
static bool read_test(struct compiler *compiler, const struct json_path *object, struct test *test)
{
    if (!words_expect_members(object, TEST_MEMBERS))
        return true;
    test->probe = read_probe(compiler, object);
    int text_members = read_text_test(compiler, object, test);
    return text_members + read_number_test(object, test) > 0;
}

static void read_filter(struct compiler *compiler, const struct json_path *where,
                        struct aggregate *aggregate)
{
    if (json_path_is_absent(where))
        return;
    aggregate->filter =
        (struct filter){digest_of(where->value, compiler->lists_digest), term_accepts};
    aggregate->test_count = json_path_list(where, DEFINITION_TESTS_MAX);
    aggregate->tests = ARENA_ARRAY(compiler->arena, struct test, aggregate->test_count);
    for (size_t i = 0; i < aggregate->test_count; i++) {
        struct json_path item = json_path_item(where, i);
        struct test *test = &aggregate->tests[i];
        if (!read_test(compiler, &item, test))
            json_path_fail(&item, "tests nothing; expected in, notIn, is, isNot, atLeast or below");
        bool is_text = test->probe.kind == PROBE_TEXT;
        if (is_text && (int)test->probe.field >= RULE_FIELDS_PAST)
            json_path_fail(&item, "history does not keep the field %s",
                           rule_field_name(test->probe.field));
        else if (is_text)
            compiler->rule->details |=
                DETAILS(aggregate->direction, DETAIL_FIELD(test->probe.field));
    }
}

static enum currencies choose_currencies(const struct aggregate *aggregate, bool combines_amounts,
                                         const struct json_path *where)
{
    bool reads_amounts = combines_amounts, excludes_some = false;
    size_t named = SIZE_MAX;
    for (size_t i = 0; i < aggregate->test_count; i++) {
        const struct test *test = &aggregate->tests[i];
        reads_amounts |= test->probe.kind == PROBE_AMOUNT;
        if (test_is_of_currency(test) && test->is_negated)
            excludes_some = true;
        else if (test_is_of_currency(test))
            named = MIN(named, test->names.written.count);
    }
    if (reads_amounts && named == SIZE_MAX) {
        if (excludes_some)
            json_path_report(
                where, SEVERITY_WARNING,
                "names no currency to see, so only amounts in the judged payment's count; "
                "name them with is or in");
        return CURRENCIES_JUDGED;
    }
    if (!combines_amounts || named <= 1)
        return CURRENCIES_ANY;
    json_path_report(
        where, SEVERITY_WARNING,
        "names several currencies, whose amounts are combined at face value; to convert "
        "them, write an aggregate for each and multiply it by a rate");
    return CURRENCIES_COMBINED;
}

static void read_subject(struct rule *rule, const struct json_path *subject)
{
    enum side side = (enum side)words_choice(subject, "debtor|creditor");
    if (rule->lookback != LOOKBACK_NONE && side != rule->side)
        json_path_fail(subject,
                       "a rule reads one account's history; write a rule for each account, "
                       "and combine them in a typology");
    rule->side = side;
    rule->lookback = LOOKBACK_WINDOW;
}

static struct aggregate read_aggregate(struct compiler *compiler, const struct json_path *object)
{
    struct aggregate aggregate = {.standing = SUCCESSFUL};
    if (!words_expect_members(object, AGGREGATE_MEMBERS))
        return aggregate;
    struct json_path name = json_path_member(object, "aggregate");
    struct json_path subject = json_path_member(object, "subject");
    struct json_path direction = json_path_member(object, "direction");
    struct json_path window = json_path_member(object, "window");
    struct json_path status = json_path_member(object, "status");
    struct json_path where = json_path_member(object, "where");

    enum aggregate_kind kind = (enum aggregate_kind)words_choice(&name, AGGREGATES);
    bool is_time = kind == AGGREGATE_TIME_SINCE_FIRST || kind == AGGREGATE_TIME_SINCE_LAST;
    bool is_typical =
        kind == AGGREGATE_AVERAGE || kind == AGGREGATE_MINIMUM || kind == AGGREGATE_MAXIMUM;
    struct rule *rule = compiler->rule;
    read_subject(rule, &subject);
    aggregate.kind = kind;
    aggregate.direction = (enum direction)words_choice(&direction, "outgoing|incoming");
    aggregate.window_ms = words_window_ms(&window);
    if (!json_path_is_absent(&status) && words_choice(&status, "successful|any") > 0)
        aggregate.standing = CONCLUDED;
    aggregate.includes_current = words_switch(object, "includeCurrent", !is_time);
    read_filter(compiler, &where, &aggregate);
    aggregate.currencies =
        choose_currencies(&aggregate, is_typical || kind == AGGREGATE_SUM, &where);

    rule->window_ms = MAX(rule->window_ms, aggregate.window_ms);
    if (kind == AGGREGATE_COUNTERPARTIES)
        rule->details |= DETAILS(aggregate.direction, DETAIL_COUNTERPARTY);
    if (is_time || is_typical)
        rule->exits |= EXIT_TOO_LITTLE_HISTORY;
    return aggregate;
}

static bool is_text(const struct term *term)
{
    return term->kind == TERM_PROBE && term->probe.kind == PROBE_TEXT;
}

static struct term read_term(struct compiler *compiler, const struct json_path *path, int depth);

static struct operation read_operation(struct compiler *compiler, const struct json_path *array,
                                       int depth)
{
    struct json_path name = json_path_item(array, 0);
    struct operation operation = {.kind = (enum operator_kind)words_choice(&name, OPERATORS)};
    bool divides = operation.kind == OPERATOR_DIVIDE;
    bool takes_two = divides || operation.kind == OPERATOR_SUBTRACT;
    size_t count = json_count(array->value);
    if (count < 3 || (takes_two && count > 3)) {
        json_path_fail(array, "expected an operator and two operands%s",
                       takes_two ? "" : " or more");
        return operation;
    }

    operation.operands =
        ARENA_ARRAY(compiler->arena, struct term, MIN(count, DEFINITION_TERMS_MAX));
    for (size_t i = 1; i < count && compiler->term_count <= DEFINITION_TERMS_MAX; i++) {
        struct json_path item = json_path_item(array, i);
        struct term operand = read_term(compiler, &item, depth + 1);
        if (is_text(&operand))
            json_path_fail(&item, "is a text, not a number; test it with in or is");
        if (divides && i == 2 && operand.kind != TERM_CONSTANT)
            compiler->rule->exits |= EXIT_DIVISION_BY_ZERO;
        else if (divides && i == 2 && operand.constant.numerator == 0)
            json_path_fail(&item, "divides by zero");
        operation.operands[operation.operand_count++] = operand;
    }
    return operation;
}

static struct term read_term(struct compiler *compiler, const struct json_path *path, int depth)
{
    struct term term = {.kind = TERM_CONSTANT, .constant = fraction_whole(1)};
    enum json_kind kind = json_kind(path->value);
    struct test test = {0};
    if (++compiler->term_count > DEFINITION_TERMS_MAX)
        json_path_fail(path, "the definition has more than %d terms", DEFINITION_TERMS_MAX);
    else if (depth > DEFINITION_DEPTH_MAX)
        json_path_fail(path, "is nested more than %d deep", DEFINITION_DEPTH_MAX);
    else if (kind == JSON_IS_NUMBER || kind == JSON_IS_TEXT)
        term.constant = fraction_of_units(words_decimal(path));
    else if (kind == JSON_IS_ARRAY)
        term = (struct term){TERM_OPERATION, .operation = read_operation(compiler, path, depth)};
    else if (json_member(path->value, "aggregate"))
        term = (struct term){TERM_AGGREGATE, .aggregate = read_aggregate(compiler, path)};
    else if (!json_member(path->value, "field"))
        json_path_fail(path, "expected a number, a field, an aggregate or arithmetic");
    else if (read_test(compiler, path, &test))
        term = (struct term){TERM_TEST, .test = test};
    else
        term = (struct term){TERM_PROBE, .probe = test.probe};
    return term;
}

const struct rule *definition_read(const struct json_path *path, struct arena *arena)
{
    struct definition *definition = ARENA_NEW(arena, struct definition);
    struct rule *rule = &definition->rule;
    if (!words_expect_members(path, "value|lists|successfulOnly"))
        return rule;

    struct compiler compiler = {.rule = rule, .arena = arena};
    struct json_path lists = json_path_member(path, "lists");
    struct json_path value = json_path_member(path, "value");
    read_lists(&compiler, &lists);
    definition->value = read_term(&compiler, &value, 1);
    rule->needs_success = words_switch(path, "successfulOnly", false);
    rule->form = is_text(&definition->value) ? FORM_CASES : FORM_BANDS_OR_CASES;
    rule->measure = term_measure;

    for (size_t i = 0; i < compiler.list_count && !path->reading->has_failed; i++) {
        if (!compiler.lists[i].is_used)
            json_path_report(&lists, SEVERITY_WARNING, "no test uses the list %.*s",
                             TEXT_ARG(text_clip(compiler.lists[i].name, PLAN_TEXT_BYTES_MAX)));
    }
    return rule;
}
