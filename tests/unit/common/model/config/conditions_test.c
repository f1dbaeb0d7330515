#include "common/model/config/condition_file.h"
#include "common/model/config/conditions.h"
#include "common/model/payment/arrival.h"
#include "tests/unit/common/model/config/plan_sketch.h"

#define BY "'condRsn':'why','usr':'ana'"
#define BLOCK "'condTp':'overridable-block','prsptv':'debtor','evtTp':['all']," BY
#define OVERRIDE "'condTp':'override','prsptv':'both','evtTp':['all'],'xprtnDtTm':'2030-01-01'," BY
#define ENTITY(id) "'ntty':{'id':'" id "','schmeNm':{'prtry':'EID'}}"
#define ACCOUNT(bank) "'acct':{'id':'7','schmeNm':{'prtry':'BBAN'},'agt':{'finInstnId':" bank "}}"

static const struct party alice = {.entity = {"alice", 5}, .entity_scheme = {"EID", 3}};

static bool parse(struct condition_documents *documents, const char *file, struct error *error)
{
    return condition_documents_parse(documents, sketch_json(&documents->arena, file),
                                     DEFAULT_TENANT, error);
}

/* A status at 1 s past 1970, from `debtor` to the entity bob. */
static struct payment payment_by(struct party debtor)
{
    return (struct payment){
        .message = {.kind = MESSAGE_STATUS,
                    .tenant = DEFAULT_TENANT,
                    .time_ms = 1000,
                    .transfer.parties = {debtor,
                                         {.entity = TEXT("bob"), .entity_scheme = TEXT("EID")}}},
        .conditions_revision = 1000,
    };
}

/* Without its reason. */
static struct flow_ruling ruling_on(const char *file, struct payment payment)
{
    struct error error;
    struct condition_documents documents = {0};
    struct conditions *conditions = conditions_new();
    assert_ok(parse(&documents, file, &error), error);
    for (size_t i = 0; i < documents.list.count; i++)
        assert_ok(conditions_add(conditions, (int64_t)i + 1, documents.list.items[i], &error),
                  error);
    struct flow_ruling ruling = conditions_rule_on(conditions, &payment);
    ruling.reason = (struct text){0};
    conditions_free(conditions);
    condition_documents_fini(&documents);
    return ruling;
}

static enum flow flow_of(const char *file, struct party debtor)
{
    return ruling_on(file, payment_by(debtor)).flow;
}

TEST(conditions, match_by_side_tenant_type_time_and_precedence)
{
    static const struct {
        const char *file;
        enum flow flow;
    } cases[] = {
        {"", FLOW_IS_NONE},
        {"{" BLOCK "," ENTITY("alice") "}", FLOW_IS_BLOCK},
        {"{" BLOCK "," ENTITY("bob") "}", FLOW_IS_NONE},
        {"[{'tenantId':'north','body':{" BLOCK "," ENTITY("alice") "}}]", FLOW_IS_NONE},
        {"{" BLOCK "," ENTITY("alice") "}\n\n{" OVERRIDE "," ENTITY("bob") "}\n", FLOW_IS_OVERRIDE},
        {"[{'condTp':'non-overridable-block','prsptv':'creditor','evtTp':['pacs.002.001.03']," BY
         "," ENTITY("bob") "},\n{" OVERRIDE "," ENTITY("bob") "}]",
         FLOW_IS_BLOCK},
        {"{'condTp':'overridable-block','prsptv':'both','evtTp':['pacs.008']," BY
         "," ENTITY("bob") "}",
         FLOW_IS_NONE},
        {"{" BLOCK "," ENTITY(
             "alice") ",'incptnDtTm':'1970-01-01T00:00:01Z','xprtnDtTm':'1970-01-01T00:00:01Z'}",
         FLOW_IS_BLOCK},
        {"{" BLOCK "," ENTITY("alice") ",'incptnDtTm':'1970-01-01T00:00:01.001Z'}", FLOW_IS_NONE},
        {"{" BLOCK "," ENTITY("alice") ",'xprtnDtTm':'1970-01-01T00:00:00.999Z'}", FLOW_IS_NONE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        ck_assert_msg(flow_of(cases[i].file, alice) == cases[i].flow, "%s", cases[i].file);
}

TEST(conditions, find_a_bank_however_either_side_names_it)
{
    static const char *const files[] = {
        "{" BLOCK "," ACCOUNT("{'bicfi':'DORIKENA'}") "}",
        "{" BLOCK "," ACCOUNT("{'bicfi':'DORIKENAXXX'}") "}",
        "{" BLOCK "," ACCOUNT("{'clrSysMmbId':{'mmbId':'DORIKENA'}}") "}",
        "{" BLOCK "," ACCOUNT("{'clrSysMmbId':{'mmbId':'DORIKENAXXX'}}") "}",
    };
    static const char *const agents[] = {"DORIKENA", "DORIKENAXXX", "DORIKENA001"};
    for (size_t i = 0; i < COUNT_OF(files) * COUNT_OF(agents) * 2; i++) {
        size_t agent = i / 2 % COUNT_OF(agents);
        struct party party = {.account = TEXT("7"),
                              .account_scheme = TEXT("BBAN"),
                              .agent = text_of(agents[agent]),
                              .agent_is_bic = i % 2};
        enum flow flow = flow_of(files[i / 2 / COUNT_OF(agents)], party);
        ck_assert_msg(flow == FLOW_IS_BLOCK, "case %zu", i);
    }
}

TEST(conditions, find_an_iban_without_its_bank)
{
    struct party party = {.account = TEXT("DE89370400440532013000"),
                          .account_scheme = TEXT("IBAN"),
                          .agent = TEXT("any")};
    ck_assert(flow_of("{" BLOCK ",'acct':{'iban':'de89 3704 0044 0532 0130 00'}}", party) ==
              FLOW_IS_BLOCK);
    ck_assert(flow_of("{" BLOCK ",'acct':{'id':'DE89370400440532013000'}}", party) ==
              FLOW_IS_BLOCK);
}

TEST(conditions, report_a_possible_block_only_if_it_would_stop_the_payment)
{
#define UNSURE "'ntty':{'id':'alice','schmeNm':{}}"
#define FIRM "'condTp':'non-overridable-block','prsptv':'both','evtTp':['all']," BY
    static const struct {
        const char *file;
        enum flow flow;
        bool is_possible;
    } cases[] = {
        {"{" BLOCK "," UNSURE "}", FLOW_IS_NONE, true},
        {"{" OVERRIDE "," UNSURE "}", FLOW_IS_NONE, false},
        {"{" BLOCK "," UNSURE ",'incptnDtTm':'2030-01-01'}", FLOW_IS_NONE, false},
        {"{" FIRM "," UNSURE "}\n{" BLOCK "," ENTITY("alice") "}", FLOW_IS_BLOCK, false},
        {"{" BLOCK "," UNSURE "}\n{" OVERRIDE "," ENTITY("bob") "}", FLOW_IS_OVERRIDE, false},
        {"{" FIRM "," UNSURE "}\n{" OVERRIDE "," ENTITY("bob") "}", FLOW_IS_OVERRIDE, true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct flow_ruling ruling = ruling_on(cases[i].file, payment_by(alice));
        ck_assert_msg(ruling.flow == cases[i].flow &&
                          ruling.has_possible_block == cases[i].is_possible,
                      "%s", cases[i].file);
    }
}

TEST(conditions, hold_from_arrival_for_a_message_that_is_dated_earlier)
{
    static const char file[] = "{" BLOCK "," ENTITY(
        "alice") ",'fromArrival':true,"
                 "'incptnDtTm':'2020-01-01T00:00:10Z','xprtnDtTm':'2020-01-01T00:00:20Z'}";
    static const struct {
        int64_t arrival_ms; /* after 2020 */
        int64_t revision;
        enum flow flow;
    } cases[] = {
        {10000, 0, FLOW_IS_NONE},
        {10000, 1, FLOW_IS_BLOCK},
        {9999, 1, FLOW_IS_BLOCK}, /* the broker's clock is behind */
        {19999, 1, FLOW_IS_BLOCK},
        {20000, 1, FLOW_IS_NONE},
        {9999, CONDITIONS_REVISION_LATEST, FLOW_IS_NONE},
        {10000, CONDITIONS_REVISION_LATEST, FLOW_IS_BLOCK},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct payment payment = payment_by(alice);
        payment.arrival = arrival_first(ARRIVAL_EPOCH_MS + cases[i].arrival_ms, 0);
        payment.conditions_revision = cases[i].revision;
        ck_assert_msg(ruling_on(file, payment).flow == cases[i].flow, "case %zu", i);
    }
}

TEST(conditions, judge_by_the_revision_stamped_on_the_payment)
{
    struct error error;
    struct condition_documents documents = {0};
    assert_ok(parse(&documents, "{" BLOCK "," ENTITY("alice") "}", &error), error);
    struct condition condition;
    struct json *root = condition_parse(&condition, documents.list.items[0], &error);
    assert_ok(root, error);
    condition.end_ms = 0;
    struct text ended = condition_documents_add(&documents, &condition);

    struct conditions *conditions = conditions_new();
    assert_ok(conditions_add(conditions, 5, documents.list.items[0], &error), error);
    assert_ok(conditions_add(conditions, 7, ended, &error), error);
    assert_ok(conditions_add(conditions, 5, documents.list.items[0], &error), error);
    assert_ok(conditions_add(conditions, 7, ended, &error), error);
    ck_assert_uint_eq(conditions_version_count(conditions), 2);
    struct payment payment = payment_by(alice);
    for (int64_t revision = 4; revision <= 7; revision++) {
        payment.conditions_revision = revision;
        struct flow_ruling ruling = conditions_rule_on(conditions, &payment);
        bool is_blocked = revision == 5 || revision == 6;
        ck_assert(id_equal(ruling.condition, condition.id) == is_blocked);
        assert_text(ruling.reason, is_blocked ? "why" : "");
    }
    conditions_free(conditions);
    json_free(root);
    condition_documents_fini(&documents);
}

TEST(conditions, are_one_if_their_content_is)
{
    struct error error;
    struct condition_documents documents = {0};
    assert_ok(parse(&documents,
                    "[{" BLOCK "," ENTITY("a") "},{'kind':'entity','body':{" ENTITY(
                        " a ") ",'forceCret':true," BLOCK "}}]",
                    &error),
              error);
    ck_assert_uint_eq(documents.list.count, 1);
    condition_documents_fini(&documents);
}

TEST(conditions, are_refused_with_the_place_and_the_cause)
{
    static const char *const cases[][2] = {
        {"[{" BLOCK "}]", "[0]: needs one subject"},
        {"[{'body':{" BLOCK "," ENTITY("a") ",'xprtnDtTm':'2026-02-31'}}]",
         "[0].body.xprtnDtTm: \"2026-02-31\" is not a real time"},
        {"{" BLOCK "," ENTITY("a") ",'incptnDtTm':'2026-02-02','xprtnDtTm':'2026-02-01'}",
         "xprtnDtTm: is before"},
        {"{'condTp':'override','prsptv':'both','evtTp':['all']," BY "," ENTITY("a") "}",
         "an override needs an end"},
        {"{" OVERRIDE "," ENTITY("a") ",'fromArrival':true}", "fromArrival: is only for a block"},
        {"{'evtTp':['all','pacs.008']}", "evtTp[0]: \"all\" cannot stand beside"},
        {"{" BLOCK "," ACCOUNT("{'bic':'DORIKENA'}") "}", "acct.agt: needs finInstnId"},
        {"{'kind':'account','body':{" BLOCK "," ENTITY("a") "}}", "kind: must be \"entity\""},
        {"{" BLOCK "," ENTITY("a") "}\n{}", "line 2: evtTp: is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        struct condition_documents documents = {0};
        ck_assert(!parse(&documents, cases[i][0], &error));
        assert_contains(error.message, cases[i][1]);
        condition_documents_fini(&documents);
    }
}
