#include "common/base/memory.h"
#include "common/model/config/condition_subject.h"
#include "tests/unit/unit.h"

#define NUMBER(...)                                      \
    {                                                    \
        .is_account = true, .id = TEXT("7"), __VA_ARGS__ \
    }
#define HOLDER(...)                       \
    {                                     \
        .account = TEXT("7"), __VA_ARGS__ \
    }
#define IBAN TEXT("GB33BUKB20201555555555")
#define SPACED_IBAN TEXT("gb33\u00a0bukb 2020\u202f1555 5555 55")
#define PHONE TEXT("+254700000001")

struct example {
    struct condition_subject subject;
    struct party party;
    enum subject_match match;
};

/* Whatever matches must also be found by its key. */
static void check(const struct example *examples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct example *example = &examples[i];
        enum subject_match match = subject_match(&example->subject, &example->party);
        ck_assert_msg(match == example->match, "example %zu gives %d", i, match);

        char ours[SUBJECT_KEY_BYTES_MAX], theirs[SUBJECT_KEY_BYTES_MAX];
        struct party_numbers numbers = party_numbers(&example->party);
        bool is_found = false;
        for (size_t n = 0; n < PARTY_NUMBERS; n++)
            is_found |= text_equal(subject_key(DEFAULT_TENANT, example->subject.id, ours),
                                   subject_key(DEFAULT_TENANT, numbers.items[n], theirs));
        ck_assert_msg(is_found || match == MATCH_NONE, "example %zu is not found", i);
    }
}

TEST(condition_subject, matches_by_any_id_of_the_bank)
{
    const struct party full = HOLDER(.agent = TEXT("DORIKENA001"), .member_id = TEXT("112233"),
                                     .other_agent_id = TEXT("fsp-1"));
    const struct example examples[] = {
        {NUMBER(.member_id = TEXT("112233")), full, MATCH_CERTAIN},
        {NUMBER(.member_id = TEXT("fsp-1")), full, MATCH_CERTAIN},
        {NUMBER(.member_id = TEXT("DORIKENA")), full, MATCH_CERTAIN},
        {NUMBER(.bic = TEXT("dorikenaxxx")), full, MATCH_CERTAIN},
        {NUMBER(.bic = TEXT("DORIKENA001")), full, MATCH_CERTAIN},
        {NUMBER(.bic = TEXT("DORIKENA"), .member_id = TEXT("445566")), full, MATCH_CERTAIN},
        {NUMBER(.bic = TEXT("DORIKENA002")), full, MATCH_NONE},
        {NUMBER(.bic = TEXT("MOSSKENA")), full, MATCH_NONE},
        {NUMBER(.member_id = TEXT("445566")), full, MATCH_NONE},
        {NUMBER(.member_id = TEXT("FSP-1")), full, MATCH_NONE},
        {NUMBER(.member_id = TEXT("")), HOLDER(.agent = TEXT("")), MATCH_CERTAIN},
        {NUMBER(.member_id = TEXT("NOTPROVIDED"), .scheme = TEXT("NULL")),
         HOLDER(.agent = TEXT("")), MATCH_CERTAIN},
    };
    check(examples, COUNT_OF(examples));
}

TEST(condition_subject, is_possible_where_one_side_leaves_something_out)
{
    const struct example examples[] = {
        {NUMBER(.member_id = TEXT("112233")), HOLDER(.agent = TEXT("")), MATCH_POSSIBLE},
        {NUMBER(.member_id = TEXT("")), HOLDER(.agent = TEXT("112233")), MATCH_POSSIBLE},
        {NUMBER(.member_id = TEXT("112233")), HOLDER(.agent = TEXT("DORIKENA")), MATCH_POSSIBLE},
        {NUMBER(.bic = TEXT("DORIKENA")), HOLDER(.agent = TEXT("112233")), MATCH_POSSIBLE},
        {NUMBER(.bic = TEXT("DORIKENA001")), HOLDER(.agent = TEXT("DORIKENA")), MATCH_POSSIBLE},
        {NUMBER(.scheme = TEXT("BBAN")), HOLDER(.account_scheme = TEXT("")), MATCH_POSSIBLE},
        {NUMBER(.scheme = TEXT("")), HOLDER(.account_scheme = TEXT("BBAN")), MATCH_POSSIBLE},
        {NUMBER(.scheme = TEXT("CARD")), HOLDER(.account_scheme = TEXT("BBAN")), MATCH_NONE},
        {NUMBER(.scheme = TEXT("BBAN"), .member_id = TEXT("1")), HOLDER(.agent = TEXT("2")),
         MATCH_NONE},
        {{.id = TEXT("7")}, {.entity = TEXT("7"), .entity_scheme = TEXT("EID")}, MATCH_POSSIBLE},
        {{.id = TEXT("7")}, HOLDER(.proxy = TEXT("7")), MATCH_NONE},
        {NUMBER(.scheme = TEXT("")), {.entity = TEXT("7")}, MATCH_NONE},
    };
    check(examples, COUNT_OF(examples));
}

TEST(condition_subject, holds_at_every_branch_unless_it_names_one)
{
    const struct example examples[] = {
        {NUMBER(.branch = TEXT("")), HOLDER(.branch = TEXT("0001")), MATCH_CERTAIN},
        {NUMBER(.branch = TEXT("0001")), HOLDER(.branch = TEXT("0001")), MATCH_CERTAIN},
        {NUMBER(.branch = TEXT("0001")), HOLDER(.branch = TEXT("0002")), MATCH_NONE},
        {NUMBER(.branch = TEXT("0001")), HOLDER(.branch = TEXT("")), MATCH_POSSIBLE},
    };
    check(examples, COUNT_OF(examples));
}

TEST(condition_subject, ignores_case_and_spaces_only_in_an_iban)
{
    const struct example examples[] = {
        {{true, IBAN, .scheme = TEXT("IBAN")},
         {.account = SPACED_IBAN, .account_scheme = TEXT("IBAN"), .agent = TEXT("1")},
         MATCH_CERTAIN},
        {{true, SPACED_IBAN, .scheme = TEXT("IBAN")},
         {.account = IBAN, .account_scheme = TEXT("ACCT")},
         MATCH_CERTAIN},
        {{true, TEXT("xx00 1"), .scheme = TEXT("iban")},
         {.account = TEXT("XX001"), .account_scheme = TEXT("IBAN")},
         MATCH_CERTAIN},
        {{true, TEXT("xx00 1"), .scheme = TEXT("IBAN")},
         {.account = TEXT("XX001")},
         MATCH_POSSIBLE},
        {{true, .id = TEXT("amina")}, {.account = TEXT("AMINA")}, MATCH_NONE},
        {{true, .id = TEXT("счёт")}, {.account = TEXT("счёт")}, MATCH_CERTAIN},
    };
    check(examples, COUNT_OF(examples));
}

TEST(condition_subject, finds_a_proxy_alone_or_beside_an_account)
{
    const struct party alone = {
        .account = PHONE, .account_scheme = TEXT("TELE"), .proxy = PHONE, .agent = TEXT("1")};
    const struct party beside = {
        .account = IBAN, .account_scheme = TEXT("IBAN"), .proxy = PHONE, .agent = TEXT("1")};
    const struct example examples[] = {
        {{true, .id = PHONE}, alone, MATCH_CERTAIN},
        {{true, .id = PHONE}, beside, MATCH_CERTAIN},
        {{true, PHONE, .scheme = TEXT("MSISDN"), .member_id = TEXT("1")}, beside, MATCH_CERTAIN},
        {{true, PHONE, .member_id = TEXT("2")}, beside, MATCH_POSSIBLE},
        {{true, .id = TEXT("+254700000002")}, beside, MATCH_NONE},
    };
    check(examples, COUNT_OF(examples));
}
