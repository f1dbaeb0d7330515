#include "common/model/payment/message.h"
#include "tests/unit/unit.h"

static struct id account(const char *number, const char *scheme, const char *agent, bool is_bic)
{
    struct party party = {.account = text_of(number),
                          .account_scheme = text_of(scheme),
                          .agent = text_of(agent),
                          .agent_is_bic = is_bic};
    return party_account_id(DEFAULT_TENANT, &party);
}

TEST(message, families_are_known_with_any_version)
{
    enum message_family family;
    for (enum message_family each = 0; (int)each < MESSAGE_FAMILIES; each++) {
        ck_assert(family_of_type(family_name(each), &family) && family == each);
        ck_assert(family_of_type(family_default_type(each), &family) && family == each);
    }
    ck_assert(family_of_type(TEXT("pacs.008.001.08"), &family) && family == FAMILY_CREDIT_TRANSFER);
    ck_assert(family_of_type(TEXT("pacs.004.001.09"), &family) && family == FAMILY_RETURN);
    ck_assert(!family_of_type(TEXT("pacs.0081"), &family));
    ck_assert(!family_of_type(TEXT("pacs.00"), &family));
    ck_assert(!family_of_type(TEXT("camt.056.001.08"), &family));
}

TEST(message, identity_is_tenant_sender_id_and_position)
{
    const struct message message = {
        .tenant = DEFAULT_TENANT, .message_id = TEXT("M1"), .sender = TEXT("BANK"), .position = 2};
    struct id identity = message_identity(&message);
    char string[ID_STRING_SIZE];
    /* Stored, so it never changes. Computed with Python's hashlib. */
    assert_text(id_format(identity, string), "791203d7-a214-8822-ad33-af5624a736ea");

    struct message others[] = {message, message, message, message};
    others[0].sender = TEXT("OTHER");
    others[1].position = 3;
    others[2].tenant = TEXT("other");
    others[3].message_id = TEXT("M2");
    for (size_t i = 0; i < 4; i++) {
        struct id other = message_identity(&others[i]);
        ck_assert(!id_equal(other, identity));
        ck_assert_int_eq(other.high == identity.high, i < 2);
    }
}

TEST(message, an_account_is_its_number_scheme_and_bank)
{
    struct id id = account("a1", "MSISDN", "bank", false);
    ck_assert(!id_equal(id, account("A1", "MSISDN", "bank", false)));
    ck_assert(!id_equal(id, account("a1", "BBAN", "bank", false)));
    ck_assert(!id_equal(id, account("a1", "MSISDN", "BANK", false)));
    ck_assert(!id_equal(id, account("a", "1MSISDN", "bank", false)));
    ck_assert(!id_is_set(account("", "MSISDN", "bank", false)));
}

TEST(message, ibans_and_bics_are_compared_in_their_standard_form)
{
    ck_assert(id_equal(account("xs12 3456", "iban", "one", false),
                       account("XS123456", "IBAN", "two", false)));
    struct id id = account("1", "BBAN", "BANKXSAA", true);
    ck_assert(id_equal(id, account("1", "BBAN", "bankxsaaxxx", true)));
    ck_assert(!id_equal(id, account("1", "BBAN", "BANKXSAA001", true)));
}

TEST(message, tenants_share_no_account_or_entity)
{
    struct party party = {.account = TEXT("1"), .entity = TEXT("1")};
    ck_assert(!id_equal(party_account_id(TEXT("a"), &party), party_account_id(TEXT("b"), &party)));
    ck_assert(!id_equal(party_entity_id(TEXT("a"), &party), party_entity_id(TEXT("b"), &party)));
    ck_assert(!id_equal(party_entity_id(TEXT("a"), &party), party_account_id(TEXT("a"), &party)));
    ck_assert(!id_is_set(party_entity_id(TEXT("a"), &(struct party){0})));
}

TEST(message, the_instructed_amount_comes_first)
{
    struct transfer transfer = {.settled = {{5, 0}, TEXT("XTS")}};
    ck_assert_ptr_eq(transfer_money(&transfer), &transfer.settled);
    transfer.instructed.currency = TEXT("XTS");
    ck_assert_ptr_eq(transfer_money(&transfer), &transfer.instructed);
}

TEST(message, a_tenant_is_short_utf8)
{
    char name[TENANT_BYTES_MAX + 1];
    memset(name, 't', sizeof name);
    struct error error;
    assert_ok(tenant_check((struct text){name, TENANT_BYTES_MAX}, &error), error);
    ck_assert(!tenant_check((struct text){name, sizeof name}, &error));
    ck_assert(!tenant_check(TEXT(""), &error));
    ck_assert(!tenant_check(TEXT("\xff"), &error));
}
