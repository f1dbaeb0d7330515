/* Each rule at the edges of its definition, with values worked out by hand. */
#include "tests/unit/rules/rig.h"

#include <math.h>

#define WITHIN_1000 "'parameters':{'maxQueryRange':1000},"
#define AT(north, east) .facts.location = {.latitude = TEXT(north), .longitude = TEXT(east)}
#define DEGREE_KM (6371 * M_PI / 180)

TEST(catalogue, velocity_counts_any_status_up_to_the_window_edge)
{
    RIG(rig, "901", WITHIN_1000 CUT_AT(3));
    assert_result(PAY(rig, .status = "RJCT"), ".x00", 0);
    SEND(rig, .at_ms = 1);
    assert_result(PAY(rig, .to = "c", .at_ms = 1000), ".01", 2);
    assert_result(PAY(rig, .at_ms = 1000, .status = "settled"), ".02", 3);
    assert_result(PAY(rig, .at_ms = 1001), ".02", 3);
    assert_result(PAY(rig, .from = "b", .to = "a", .at_ms = 1001), ".01", 1);
    assert_result(SEND(rig, .at_ms = 1001), ".02", 5);

    RIG(creditor, "902", WITHIN_1000 CUT_AT(2));
    assert_result(PAY(creditor, .status = "RJCT"), ".x00", 0);
    assert_result(PAY(creditor, .from = "c", .at_ms = 1000), ".02", 2);
    assert_result(PAY(creditor, .to = "c", .at_ms = 1000), ".01", 1);
}

TEST(catalogue, window_counts_take_successes_only_and_run_on_failures)
{
    struct rig rig;
    struct rig_rule rules[] = {{"002", WITHIN_1000 CUT_AT(2)},
                               {"016", WITHIN_1000 CUT_AT(2)},
                               {"017", WITHIN_1000 CUT_AT(2)}};
    rig_init(&rig, rules, COUNT_OF(rules));
    PAY(rig, .from = "c", .to = "a");
    PAY(rig, .from = "c", .to = "b");
    const struct rule_result *results = PAY(rig, .at_ms = 1000);
    assert_result(&results[0], ".01", 1);
    assert_result(&results[1], ".02", 2);
    assert_result(&results[2], ".01", 1);
    results = PAY(rig, .at_ms = 1001, .status = "RJCT");
    assert_result(&results[0], ".01", 0);
    assert_result(&results[1], ".01", 1);
    assert_result(&results[2], ".01", 1);
    rig_fini(&rig);
}

TEST(catalogue, all_time_counts_never_forget)
{
    struct rig rig;
    struct rig_rule rules[] = {{"030", CUT_AT(2)}, {"044", CUT_AT(1)}, {"045", CUT_AT(1)}};
    rig_init(&rig, rules, COUNT_OF(rules));
    const struct rule_result *results = PAY(rig, .status = "RJCT");
    assert_result(&results[0], ".x00", 0);
    assert_result(&results[1], ".01", 0);
    assert_result(&results[2], ".01", 0);
    assert_result(PAY(rig, .at_ms = 1), ".01", 1);
    assert_result(PAY(rig, .to = "c", .at_ms = 2), ".01", 1);
    results = PAY(rig, .at_ms = 9000 * DAY_MS);
    assert_result(&results[0], ".02", 2);
    assert_result(&results[1], ".02", 3);
    assert_result(&results[2], ".02", 2);
    assert_result(PAY(rig, .to = ""), ".err", 0);
    rig_fini(&rig);
}

TEST(catalogue, party_accounts_are_those_of_the_rules_own_side)
{
    RIG(debtor, "083", CUT_AT(2));
    debtor.accounts_held[SIDE_DEBTOR] = 1;
    assert_result(PAY(debtor, .facts.parties[SIDE_DEBTOR].entity = TEXT("7")), ".01", 1);
    assert_result(PAY(debtor, .facts.parties[SIDE_CREDITOR].entity = TEXT("7")), ".err", 0);
    RIG(creditor, "084", CUT_AT(2));
    creditor.accounts_held[SIDE_CREDITOR] = 2;
    assert_result(PAY(creditor, .facts.parties[SIDE_CREDITOR].entity = TEXT("7")), ".02", 2);
}

TEST(catalogue, account_age_starts_at_the_first_transfer)
{
    RIG(rig, "001", CUT_AT(1000));
    assert_result(PAY(rig, .status = "RJCT"), ".x01", 0);
    assert_result(PAY(rig, .at_ms = 100, .takes_ms = 300), ".01", 300);
    assert_result(PAY(rig, .at_ms = 1099), ".01", 999);
    SEND(rig, .from = "b", .to = "c", .at_ms = 99);
    assert_result(PAY(rig, .at_ms = 1099), ".02", 1000);
}

TEST(catalogue, dormancy_leaves_out_this_payment_and_this_instant)
{
    RIG(creditor, "003", CUT_AT(1000));
    assert_result(PAY(creditor, .takes_ms = 50), ".x01", 0);
    assert_result(PAY(creditor, .at_ms = 50), ".x01", 0);
    assert_result(PAY(creditor, .at_ms = 900, .takes_ms = 150), ".02", 1000);
    SEND(creditor, .from = "b", .to = "c", .at_ms = 1500);
    assert_result(PAY(creditor, .at_ms = 2499), ".01", 999);

    RIG(debtor, "004", CUT_AT(1000));
    assert_result(PAY(debtor, .takes_ms = 50, .status = "RJCT"), ".x01", 0);
    assert_result(PAY(debtor, .at_ms = 900, .takes_ms = 100), ".02", 1000);
    PAY(debtor, .from = "c", .to = "a", .at_ms = 1200);
    assert_result(PAY(debtor, .at_ms = 1300), ".01", 100);
}

TEST(catalogue, time_between_transfers_ignores_statuses)
{
    RIG(rig, "076", CUT_AT(300));
    assert_result(PAY(rig, .takes_ms = 5000, .status = "RJCT"), ".x01", 0);
    assert_result(PAY(rig, .at_ms = 300, .takes_ms = 77), ".02", 300);
    assert_result(PAY(rig, .at_ms = 300), ".01", 0);
}

TEST(catalogue, similar_amounts_include_the_exact_edge)
{
    RIG(rig, "006", "'parameters':{'maxQueryLimit':3,'tolerance':0.1}," CUT_AT(3));
    assert_result(PAY(rig, .amount = "0.33"), ".x01", 0);
    assert_result(PAY(rig, .amount = "0.3", .currency = "EUR"), ".x01", 0);
    assert_result(PAY(rig, .amount = "0.27"), ".01", 1);
    assert_result(PAY(rig, .amount = "0.3"), ".02", 3);
    assert_result(PAY(rig, .amount = "0.33001"), ".01", 2);
    assert_result(PAY(rig, .amount = "0.3", .status = "RJCT"), ".x00", 0);
    assert_result(PAY(rig, .amount = "0.3"), ".01", 2);
}

TEST(catalogue, similar_amounts_honour_a_range)
{
    RIG(debtor, "006",
        "'parameters':{'maxQueryLimit':5,'tolerance':0,'maxQueryRange':1000}," CUT_AT(3));
    PAY(debtor, .at_ms = 0);
    assert_result(PAY(debtor, .at_ms = 1000), ".01", 2);
    assert_result(PAY(debtor, .at_ms = 2001), ".x01", 0);

    RIG(creditor, "021", "'parameters':{'tolerance':0.1,'maxQueryRange':1000}," CUT_AT(3));
    assert_result(PAY(creditor, .amount = "90"), ".x01", 0);
    assert_result(PAY(creditor, .from = "c", .amount = "110", .at_ms = 500), ".01", 1);
    assert_result(PAY(creditor, .at_ms = 1000), ".02", 3);
    /* Concluded last, but sent before the 100, which stays the reference. */
    assert_result(PAY(creditor, .amount = "7", .at_ms = 900, .takes_ms = 101), ".01", 2);
}

TEST(catalogue, descriptions_differ_by_characters)
{
    RIG(rig, "007", CUT_AT(3));
    assert_result(PAY(rig, .facts.description = TEXT("kitten")), ".x01", 0);
    assert_result(PAY(rig, .facts.description = TEXT("sitting")), ".02", 3);
    assert_result(PAY(rig, .facts.description = TEXT("Sittin漢")), ".01", 2);
    assert_result(PAY(rig, .at_ms = 0), ".02", 7);
    assert_result(PAY(rig, .at_ms = 0), ".01", 0);
    char longest[MESSAGE_DESCRIPTION_BYTES_MAX];
    memset(longest, 'x', sizeof longest);
    assert_result(PAY(rig, .facts.description = {longest, sizeof longest}), ".02", sizeof longest);
}

TEST(catalogue, repeated_creditor_need_not_be_consecutive)
{
    struct rig rig;
    struct rig_rule rules[] = {{"008", "'parameters':{'maxQueryLimit':3}," CUT_AT(2)},
                               {"008", CUT_AT(2)}};
    rig_init(&rig, rules, COUNT_OF(rules));
    assert_result(&PAY(rig, .to = "b")[1], ".x01", 0);
    assert_result(PAY(rig, .to = "c"), ".01", 1);
    assert_result(PAY(rig, .to = "b"), ".02", 2);
    PAY(rig, .to = "d");
    const struct rule_result *results = PAY(rig, .to = "c");
    assert_result(&results[0], ".01", 1);
    assert_result(&results[1], ".02", 2);
    rig_fini(&rig);
}

TEST(catalogue, high_value_takes_either_baseline)
{
    struct rig rig;
    struct rig_rule rules[] = {
        {"018", WITHIN_1000 CUT_AT(2.25)},
        {"018", "'parameters':{'maxQueryRange':1000,'baseline':'maximum'}," CUT_AT(2.25)}};
    rig_init(&rig, rules, COUNT_OF(rules));
    assert_result(PAY(rig, .amount = "0"), ".x01", 0);
    assert_result(PAY(rig, .at_ms = 1), ".x01", 0);
    PAY(rig, .at_ms = 2);
    PAY(rig, .amount = "400", .at_ms = 3);
    PAY(rig, .amount = "9000", .currency = "EUR", .at_ms = 3);
    const struct rule_result *results = PAY(rig, .amount = "450", .at_ms = 1001);
    assert_result(&results[0], ".02", 2.25);
    assert_result(&results[1], ".01", 1.125);
    rig_fini(&rig);
}

TEST(catalogue, amounts_are_banded_in_standard_deviations)
{
    static const char *const names[] = {"020", "048"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        RIG(rig, names[i], CUT_AT(3));
        assert_result(PAY(rig, .amount = "0.1"), ".x01", 0);
        assert_result(PAY(rig, .amount = "0.1"), ".x04", 0);
        assert_result(PAY(rig, .amount = "0.2"), ".x03", 0);
    }
}

TEST(catalogue, deviation_divides_by_one_less_than_the_count)
{
    static const struct {
        const char *baseline[3], *below, *reaching;
    } cases[] = {
        {{"1000", "2000", "3000"}, "3999", "4000"},
        {{"0.1", "0.2", "0.3"}, "0.39999", "0.4"},
        {{"2e12", "4e12", "6e12"}, "7999999999999.99999", "8e12"},
        {{"999999999999999990", "999999999999999992", "999999999999999994"},
         "999999999999999995",
         "999999999999999996"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        RIG(rig, i % 2 ? "020" : "048", CUT_AT(2));
        for (size_t paid = 0; paid < 3; paid++)
            PAY(rig, .amount = cases[i / 2].baseline[paid]);
        /* The first is dated later, so the second has the same baseline. */
        assert_text(PAY(rig, .amount = cases[i / 2].below, .at_ms = 1)->outcome, ".01");
        assert_text(PAY(rig, .amount = cases[i / 2].reaching)->outcome, ".02");
    }

    RIG(low, "048", CUT_AT(-1.5));
    PAY(low, .amount = "2e12");
    assert_result(PAY(low, .amount = "4e12"), ".x03", 0);
    PAY(low, .amount = "6e12");
    assert_result(PAY(low, .amount = "999999999999.99999", .at_ms = 1), ".01", 1e12);
    assert_result(PAY(low, .amount = "1e12"), ".02", 1e12);
}

TEST(catalogue, pace_counts_empty_intervals)
{
    static const char *const names[] = {"010", "011"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        RIG(rig, names[i], "'parameters':{'evaluationIntervalTime':1000}," CUT_AT(3));
        assert_result(PAY(rig, .at_ms = 0), ".x01", 0);
        assert_result(PAY(rig, .at_ms = 999), ".x01", 0);
        assert_result(PAY(rig, .at_ms = 1000), ".x03", 0);

        RIG(steady, names[i], "'parameters':{'evaluationIntervalTime':1000}," CUT_AT(3));
        PAY(steady, .at_ms = 0);
        assert_result(PAY(steady, .at_ms = 1000), ".x04", 0);
        /* The earlier intervals hold 0, 0, 1 and 1: mean 0.5, deviation 0.577, limit 2.23. */
        assert_result(PAY(steady, .at_ms = 4000), ".01", 1);
        assert_result(PAY(steady, .at_ms = 4000), ".01", 2);
        assert_result(PAY(steady, .at_ms = 4000), ".02", 3);
    }
}

TEST(catalogue, benford_takes_first_digits_that_are_not_zero)
{
    static const char *const names[] = {"054", "063"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        RIG(rig, names[i], "'parameters':{'minimumNumberOfTransactions':2}," CUT_AT(15.507));
        assert_result(PAY(rig, .amount = "0.019"), ".x01", 0);
        assert_result(PAY(rig, .amount = "0"), ".x01", 0);
        /* The statistic is the sum of observed^2 / expected, less the count. */
        assert_result(PAY(rig, .amount = "1000"), ".01", 2 / log10(2) - 2);
        assert_result(PAY(rig, .amount = "9", .currency = "EUR"), ".01",
                      4 / (3 * log10(2)) + 1 / (3 * log10(10.0 / 9)) - 3);
    }
}

#define MIRRORING "'parameters':{'maxQueryRange':1000,'tolerance':0.1,'commission':0.1}," CUT_AT(2)

/* Account m receives these amounts, oldest first, and then pays 1000. */
static void assert_mirror(const char *debtor_rule, const char *creditor_rule, const char *older,
                          const char *newer, const char *outcome, double value)
{
    struct rig rig;
    struct rig_rule rules[] = {{debtor_rule, MIRRORING}, {creditor_rule, MIRRORING}};
    rig_init(&rig, rules, COUNT_OF(rules));
    PAY(rig, .to = "m", .amount = "1000", .at_ms = -1);
    PAY(rig, .to = "m", .amount = older);
    PAY(rig, .to = "m", .amount = newer, .at_ms = 999);
    assert_result(&PAY(rig, .from = "m", .amount = "1000", .at_ms = 1000)[0], outcome, value);
    assert_result(&PAY(rig, .to = "m", .amount = "5", .at_ms = DAY_MS)[1], outcome, value);
    rig_fini(&rig);
}

TEST(catalogue, mirroring_adds_receipts_until_they_match)
{
    assert_mirror("025", "024", "5", "900", ".01", 1);
    assert_mirror("025", "024", "5", "1100", ".01", 1);
    assert_mirror("025", "024", "5", "1100.00001", ".x03", 0);
    assert_mirror("025", "024", "0.00001", "899.99999", ".02", 2);
    assert_mirror("025", "024", "1", "2", ".x03", 0);
    assert_mirror("025", "024", "-500", "1500", ".02", 2);
}

TEST(catalogue, commission_excludes_its_edges)
{
    assert_mirror("027", "026", "50", "1090", ".x03", 0);
    assert_mirror("027", "026", "50", "1090.00001", ".01", 1);
    assert_mirror("027", "026", "50", "1109.99999", ".01", 1);
    assert_mirror("027", "026", "50", "1110", ".x03", 0);
    assert_mirror("027", "026", "100", "1000", ".02", 2);
}

TEST(catalogue, mirroring_needs_a_payment_and_receipts)
{
    RIG(creditor, "024", MIRRORING);
    assert_result(PAY(creditor, .to = "m"), ".x01", 0);
    PAY(creditor, .from = "m");
    assert_result(PAY(creditor, .to = "m", .at_ms = 1), ".x01", 0);
    RIG(debtor, "025", MIRRORING);
    PAY(debtor, .to = "m", .currency = "EUR");
    assert_result(PAY(debtor, .from = "m"), ".x01", 0);
}

TEST(catalogue, speed_is_between_the_last_two_places)
{
    RIG(rig, "074", "'parameters':{'maxQueryRange':3600000}," CUT_AT(200));
    assert_result(PAY(rig, AT("0", "179.5")), ".x01", 0);
    assert_result(PAY(rig, AT("north", "0"), .at_ms = 1), ".x01", 0);
    assert_result(PAY(rig, AT("0", "-179.5"), .at_ms = HOUR_MS), ".01", DEGREE_KM);
    assert_result(PAY(rig, AT("1", "-179.5"), .at_ms = HOUR_MS), ".02", DEGREE_KM * 3600000);
    assert_result(PAY(rig, AT("0", "0"), .at_ms = 2 * HOUR_MS + 1), ".x01", 0);
}

TEST(catalogue, familiar_places_lie_within_the_radius)
{
    RIG(rig, "075", "'parameters':{'maxRadius':111.2}," CUT_AT(1));
    assert_result(PAY(rig, AT("91", "0")), ".x01", 0);
    assert_result(PAY(rig, AT("0", "0"), .status = "RJCT"), ".x01", 0);
    assert_result(PAY(rig, AT("1.0001", "0")), ".01", 0);
    assert_result(PAY(rig, AT("1", "0")), ".02", 2);
    assert_result(PAY(rig, .at_ms = 0), ".x01", 0);
}

#define BORN(date) .facts.parties[SIDE_DEBTOR].birth_date = TEXT(date)

TEST(catalogue, age_turns_on_the_birthday)
{
    RIG(rig, "028", CUT_AT(18));
    assert_result(PAY(rig, BORN("2008-01-05")), ".02", 18);
    assert_result(PAY(rig, BORN("2008-01-06")), ".01", 17);
    assert_result(PAY(rig, BORN("2008-01-06"), .takes_ms = 14 * HOUR_MS), ".02", 18);
    assert_result(PAY(rig, BORN("2007-02-29")), ".err", 0);
    assert_result(PAY(rig, BORN("2008-01-05T00:00:00Z")), ".err", 0);
    assert_result(PAY(rig, BORN("")), ".err", 0);
}

TEST(catalogue, purpose_falls_back_on_the_category)
{
    RIG(rig, "078",
        "'cases':[{'subRuleRef':'.00'},{'subRuleRef':'.01','value':'MP2B'},"
        "{'subRuleRef':'.02','value':'CASH'}]");
    assert_result(PAY(rig, .facts = {.purpose = TEXT("MP2B"), .category_purpose = TEXT("CASH")}),
                  ".01", 0);
    assert_result(PAY(rig, .facts.category_purpose = TEXT("CASH")), ".02", 0);
    assert_result(PAY(rig, .facts.purpose = TEXT("cash")), ".00", 0);
    assert_result(PAY(rig, .at_ms = 0), ".00", 0);
}

TEST(catalogue, amount_is_not_rounded)
{
    RIG(rig, "091", CUT_AT(9999.99));
    assert_result(PAY(rig, .amount = "9999.98999"), ".01", 9999.98999);
    assert_result(PAY(rig, .amount = "9999.99", .status = "RJCT"), ".02", 9999.99);
}

#define UPSTREAM "'parameters':{'maxQueryRangeUpstream':1000,'maxQueryRangeDownstream':2000},"

TEST(catalogue, fan_out_has_a_window_for_each_hop)
{
    RIG(rig, "090", UPSTREAM CUT_AT(3));
    assert_result(PAY(rig, .from = "u", .to = "x", .status = "RJCT"), ".01", 0);
    PAY(rig, .from = "u", .to = "y", .at_ms = 1);
    PAY(rig, .from = "u", .to = "y", .at_ms = 2);
    PAY(rig, .from = "u", .to = "a", .at_ms = 1001);
    PAY(rig, .from = "u", .to = "z", .at_ms = 5000);
    PAY(rig, .from = "v", .to = "a", .at_ms = 1500);
    assert_result(PAY(rig, .at_ms = 2000), ".02", 3);
    assert_result(PAY(rig, .at_ms = 2001), ".01", 2);
    assert_result(PAY(rig, .at_ms = 2002), ".01", 1);
}

TEST(catalogue, fan_out_names_at_most_a_thousand_peers)
{
    RIG(rig, "090", UPSTREAM CUT_AT(3));
    struct payment *payment = rig_transfer(&rig, (struct deal){.at_ms = 1});
    for (int i = 1; i <= 1001; i++) {
        const char *payer = arena_format(&rig.arena, "payer %d", i).data;
        rig_record(&rig, rig_transfer(&rig, (struct deal){.from = payer, .to = "a"}));
        if (i < 999)
            continue;
        struct rule_input input = {.payment = payment,
                                   .history = map_get(&rig.histories, payment->accounts[0])};
        struct account_list peers = {0};
        ruleset_list_peers(rig.ruleset, rig.plan->routes, &input, &peers);
        ck_assert_int_eq((int)peers.ids.count, MIN(i, 1000));
        ARRAY_FINI(&peers.ids);
        assert_text(rig_judge(&rig, payment)->reason,
                    i < 1000 ? "" : "low (of the 1000 most recent payers)");
    }
}

#define THREE_RISKS                                                                  \
    ALL_EXITS ",'bands':[{'subRuleRef':'.01','reason':'High'},{'subRuleRef':'.02'}," \
              "{'subRuleRef':'.03'}]"

TEST(catalogue, geography_prefers_coordinates_to_names)
{
    RIG(rig, "903",
        "'parameters':{'riskZones':{'high':{'cities':['jakarta'],'regions':['Banten']},"
        "'medium':['Bandung','Bali']}}," THREE_RISKS);
    const struct rule_result *result = PAY(rig, AT("-6.4", "107"), .status = "RJCT");
    assert_result(result, ".01", 0);
    assert_text(result->reason, "High (Jakarta)");
    assert_result(PAY(rig, AT("-6.4001", "107")), ".03", 2);
    assert_result(PAY(rig, .facts.location = {.latitude = TEXT("-6.8"),
                                              .longitude = TEXT("107.5"),
                                              .city = TEXT("Jakarta")}),
                  ".02", 1);
    assert_result(PAY(rig, .facts.location.region = TEXT("BANTEN")), ".01", 0);
    assert_result(PAY(rig, .facts.location.region = TEXT("Bali")), ".02", 1);
    assert_result(PAY(rig, .facts.location.city = TEXT("Banten")), ".03", 2);
    assert_result(PAY(rig, AT("-6,2", "106,8")), ".x00", 0);
    assert_result(PAY(rig, AT("nan", "0x10")), ".x00", 0);
}

TEST(catalogue, geography_takes_boxes_of_any_country)
{
    RIG(rig, "903",
        "'parameters':{'riskZones':{'high':['Taveuni','Jakarta']},'boxes':[{'city':'Taveuni',"
        "'south':-17,'north':-16,'west':179.8,'east':-179.8}]}," THREE_RISKS);
    assert_result(PAY(rig, AT("-16.5", "-179.9")), ".01", 0);
    assert_result(PAY(rig, AT("-16.5", "0")), ".03", 2);
    assert_result(PAY(rig, AT("-6.2", "106.8")), ".03", 2);
}

TEST(catalogue, event_flow_names_the_deciding_condition)
{
    RIG(rig, "EFRuP", "");
    struct conditions *conditions = conditions_new();
    rig.conditions = conditions;
    struct error error;
    struct text block =
        TEXT("{\"condId\":\"00000000-0000-4000-8000-000000000001\",\"tenantId\":\"DEFAULT\","
             "\"evtTp\":[\"all\"],\"condTp\":\"overridable-block\",\"prsptv\":\"debtor\","
             "\"condRsn\":\"Stolen\",\"usr\":\"ann\","
             "\"ntty\":{\"id\":\"7\",\"schmeNm\":{\"prtry\":\"EID\"}}}");
    assert_ok(conditions_add(conditions, 1, block, &error), error);
    struct party party = {.entity = TEXT("7"), .entity_scheme = TEXT("EID")};
    struct payment *payment = rig_transfer(&rig, (struct deal){.facts.parties[0] = party});
    assert_result(rig_judge(&rig, payment), "none", 0);
    payment->conditions_revision = 1;
    const struct rule_result *result = rig_judge(&rig, payment);
    assert_result(result, "block", 0);
    assert_text(result->reason,
                "Blocked by condition 00000000-0000-4000-8000-000000000001: Stolen");
    conditions_free(conditions);
}
