#include "tests/unit/rules/rig.h"

#define LISTED(names, value) "'definition':{'lists':{'l':[" names "]},'value':" value "}," CUT_AT(9)
#define PAYEE .facts.parties[SIDE_CREDITOR]

TEST(names, match_an_iban_however_either_side_writes_it)
{
    RIG(rig, "own",
        LISTED("'gb33 bukb 2020 1555 5555 55','12 34','+2547'",
               "{'field':'creditor.account','in':'l'}"));
    assert_result(PAY(rig, .to = "GB33BUKB20201555555555"), ".01", 1);
    assert_result(PAY(rig, .to = "GB33\u00a0BUKB\u00a020201555555555"), ".01", 1);
    assert_result(PAY(rig, .to = "GB33BUKB20201555555556"), ".01", 0);
    assert_result(PAY(rig, .to = "1234"), ".01", 0);
    assert_result(PAY(rig, .to = "1234", PAYEE.proxy = TEXT("+2547")), ".01", 1);

    RIG(other, "own", LISTED("", "{'field':'debtor.account','isNot':'GB33BUKB20201555555555'}"));
    assert_result(PAY(other, .from = "GB33 BUKB 2020 1555 5555 55"), ".01", 0);
    assert_result(PAY(other, .to = "GB33BUKB20201555555555"), ".01", 1);
}

TEST(names, match_any_id_of_a_bank_now_and_in_history)
{
#define BANKS "'DORIKENAXXX','MOSSKENA001','112233','fsp-1'"
    const struct rig_rule rules[] = {
        {"own", LISTED(BANKS, "{'field':'creditor.bank','in':'l'}")},
        {"own", LISTED(BANKS, "{'field':'creditor.bank','notIn':'l'}")},
        /* The other tests pass, and read what history keeps before and after that bank. */
        {"own",
         LISTED(BANKS, "{'aggregate':'count','subject':'debtor','direction':'outgoing',"
                       "'window':'1s','where':[{'field':'creditor.bank','in':'l'},"
                       "{'field':'debtor.bank','is':'445566'},{'field':'channel','is':'API'}]}")},
    };
    const struct {
        struct party payee;
        bool is_listed;
    } cases[] = {
        {{.agent = TEXT("DORIKENA")}, true},
        {{.agent = TEXT("dorikena002")}, true},
        {{.agent = TEXT("MOSSKENA001")}, true},
        {{.agent = TEXT("MOSSKENA002")}, false},
        {{.agent = TEXT("MOSSKENA")}, false},
        {{.agent = TEXT("TARNKENA"), .member_id = TEXT("112233")}, true},
        {{.agent = TEXT("TARNKENA"), .other_agent_id = TEXT("fsp-1")}, true},
        {{.agent = TEXT("TARNKENA"), .member_id = TEXT("112234")}, false},
    };
    const struct party payer = {.agent = TEXT("PAYRKENA"), .member_id = TEXT("445566")};
    struct rig rig;
    rig_init(&rig, rules, COUNT_OF(rules));
    int listed = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct rule_result *results = rig_pay(
            &rig,
            (struct deal){.facts = {.parties = {payer, cases[i].payee}, .channel = TEXT("API")}});
        assert_result(&results[0], ".01", cases[i].is_listed);
        assert_result(&results[1], ".01", !cases[i].is_listed);
        assert_result(&results[2], ".01", listed += cases[i].is_listed);
    }
    rig_fini(&rig);
}

TEST(names, fold_nothing_in_other_fields)
{
    RIG(rig, "own", LISTED("'DORI KENA'", "{'field':'creditor.name','in':'l'}"));
    assert_result(PAY(rig, PAYEE.name = TEXT("Dori Kena")), ".01", 1);
    assert_result(PAY(rig, PAYEE.name = TEXT("DORIKENA")), ".01", 0);
}
