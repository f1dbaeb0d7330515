#include "tests/unit/rules/rig.h"

#define WITHIN_1000 "'parameters':{'maxQueryRange':1000},"
#define REFUSED(name, config, path, message) \
    rig_assert_refused((struct rig_rule){name, config}, path, message)

TEST(ruleset, a_broken_document_is_an_error_even_where_an_exit_applies)
{
    REFUSED("999", CUT_AT(1), "id", "unknown rule 999");
    REFUSED("901", CUT_AT(1), "config.parameters.maxQueryRange", "missing parameter");
    REFUSED("901", "'parameters':{'maxQueryRange':0}," CUT_AT(1), "config.parameters.maxQueryRange",
            "milliseconds");
    REFUSED("901", WITHIN_1000 "'bands':[{'subRuleRef':'.01'}]", "config.exitConditions", ".x00");
    REFUSED("901", WITHIN_1000 "'cases':[{'subRuleRef':'.00'}]", "config.bands", "a number");
    REFUSED("078", CUT_AT(1), "config.cases", "a text");
    REFUSED("018", "'parameters':{'maxQueryRange':1,'baseline':'mean'}," CUT_AT(1),
            "config.parameters.baseline", "average|maximum");
    REFUSED("021", "'parameters':{'tolerance':10.1}," CUT_AT(1), "config.parameters.tolerance",
            "0 to 10");
    REFUSED("021", "'parameters':{'tolerance':1e-10}," CUT_AT(1), "config.parameters.tolerance",
            "9 decimal places");
    REFUSED("008", "'parameters':{'maxQueryLimit':1000000001}," CUT_AT(1),
            "config.parameters.maxQueryLimit", "whole number");
    REFUSED("903", "'parameters':{'riskZones':{}}," CUT_AT(1), "config.bands", "three bands");
    REFUSED("903", "'parameters':{'riskZones':{'high':[7]}}," CUT_AT(1),
            "config.parameters.riskZones.high[0]", "a string");
    REFUSED("903", "'parameters':{'riskZones':{},'boxes':[{'city':'x','south':-91}]}," CUT_AT(1),
            "config.parameters.boxes[0].south", "degrees");
}

TEST(ruleset, parameters_work_at_their_limits)
{
    RIG(rig, "027",
        "'parameters':{'maxQueryRange':1e300,'tolerance':10,'commission':'9.999999999'}," CUT_AT(
            2));
    ck_assert_uint_eq(rig.findings.list.count, 0);
    PAY(rig, .to = "a", .from = "b", .amount = "999999999999999999");
    assert_result(PAY(rig, .amount = "999999999999999999"), ".01", 1);
}

TEST(ruleset, points_out_an_absent_baseline_and_a_misspelt_parameter)
{
    RIG(rig, "018", "'parameters':{'maxQueryRange':1,'baselin':'maximum'}," CUT_AT(1));
    ck_assert_uint_eq(rig.findings.list.count, 2);
    ck_assert_int_eq(rig.findings.list.items[0].severity, SEVERITY_NOTE);
    assert_text(rig.findings.list.items[0].path, "config.parameters.baseline");
    assert_text(rig.findings.list.items[1].message, "the rule has no parameter baselin");
}

TEST(ruleset, a_gap_between_bands_keeps_the_value)
{
    RIG(rig, "091",
        "'bands':[{'subRuleRef':'.01','upperLimit':0},{'subRuleRef':'.02','lowerLimit':101}]");
    const struct rule_result *result = PAY(rig, .amount = "100");
    assert_result(result, ".err", 100);
    assert_text(result->reason, "Value provided undefined, so cannot determine rule outcome");
}

TEST(ruleset, history_rules_need_their_sides_account)
{
    RIG(rig, "902", WITHIN_1000 CUT_AT(2));
    assert_result(PAY(rig, .from = ""), ".01", 1);
    const struct rule_result *result = PAY(rig, .to = "");
    assert_result(result, ".err", 0);
    assert_text(result->reason, "The payment names no creditor account");
}

TEST(ruleset, needs_only_what_each_side_reads)
{
    struct rig rig;
    struct rig_rule rules[] = {
        {"901", WITHIN_1000 CUT_AT(2)},
        {"090",
         "'parameters':{'maxQueryRangeUpstream':5,'maxQueryRangeDownstream':7000}," CUT_AT(2)},
        {"048", "'bands':[{'subRuleRef':'.01'}]"}, /* broken, so it reads nothing */
        {"084", CUT_AT(2)},
        {"021", "'parameters':{'tolerance':0}," CUT_AT(2)},
    };
    rig_init(&rig, rules, COUNT_OF(rules));
    struct history_needs debtor = ruleset_needs(rig.ruleset, rig.plan->routes, SIDE_DEBTOR);
    ck_assert(debtor.history && debtor.details && debtor.peers && !debtor.party_accounts);
    ck_assert_int_eq(debtor.window_ms, 7000);
    struct history_needs creditor = ruleset_needs(rig.ruleset, rig.plan->routes, SIDE_CREDITOR);
    ck_assert(creditor.history && !creditor.details && !creditor.peers && creditor.party_accounts);
    ck_assert_int_eq(creditor.window_ms, HISTORY_ALL_TIME);
    rig_fini(&rig);
}

TEST(ruleset, a_payment_counts_once_with_its_latest_status)
{
    RIG(rig, "017", WITHIN_1000 CUT_AT(9));
    const struct payment *transfer = rig_transfer(&rig, (struct deal){.at_ms = 50});
    const struct payment *returned = rig_record(&rig, rig_status(&rig, transfer, 300, "RJCT"));
    const struct payment *early = rig_record(&rig, rig_status(&rig, transfer, 10, "ACCC"));
    rig_record(&rig, early);
    assert_result(rig_judge(&rig, returned), ".01", 0);
    assert_result(rig_judge(&rig, early), ".01", 1);
    assert_result(SEND(rig, .at_ms = 299), ".01", 2);
    assert_result(SEND(rig, .at_ms = 300), ".01", 2);
}

TEST(ruleset, a_quote_counts_for_itself_alone)
{
    RIG(rig, "901", WITHIN_1000 CUT_AT(9));
    SEND(rig, .at_ms = 0);
    struct payment *quote = rig_transfer(&rig, (struct deal){.at_ms = 1});
    quote->message.kind = MESSAGE_QUOTE_REQUEST;
    assert_result(rig_judge(&rig, quote), ".01", 2);
    assert_result(SEND(rig, .at_ms = 2), ".01", 2);
}

TEST(ruleset, history_takes_under_80_bytes_a_payment_without_details)
{
    RIG(rig, "091", CUT_AT(1));
    struct history *history = history_new(0);
    ck_assert_uint_le(history_bytes(history), 256);
    for (int64_t i = 0; i < 1000; i++) {
        const struct payment *transfer = rig_transfer(&rig, (struct deal){.at_ms = i});
        history_record(history, rig_status(&rig, transfer, i, "ACCC"), SIDE_DEBTOR);
    }
    ck_assert_uint_gt(history_bytes(history), 60 * 1000);
    ck_assert_uint_lt(history_bytes(history), 80 * 1000);
    history_free(history);
}
