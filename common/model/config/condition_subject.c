#include "common/model/config/condition_subject.h"

#include "common/base/memory.h"
#include "common/model/payment/bank_codes.h"

#include <ctype.h>

struct bank_id {
    struct text text;
    bool is_bic;
};

/* For something that narrows a number down, and that one side may leave out. */
static enum subject_match match_qualifier(struct text named, struct text given)
{
    named = unless_placeholder(named);
    given = unless_placeholder(given);
    if (text_equal(named, given))
        return MATCH_CERTAIN;
    return named.size == 0 || given.size == 0 ? MATCH_POSSIBLE : MATCH_NONE;
}

/* Tazama's API has only mmbId, so BICs are put there too. */
static struct bank_id bank_id_of(struct text text, bool is_said_to_be_bic)
{
    return (struct bank_id){unless_placeholder(text), is_said_to_be_bic || is_bic(text)};
}

static enum subject_match match_bic(struct text named, struct text given)
{
    char folded[2][BANK_CODE_BYTES_MAX];
    named = bic_fold(named, folded[0]);
    given = bic_fold(given, folded[1]);
    if (text_equal(named, given) || text_equal(named, bic_without_branch(given)))
        return MATCH_CERTAIN;
    return text_equal(bic_without_branch(named), given) ? MATCH_POSSIBLE : MATCH_NONE;
}

static enum subject_match match_bank_id(struct bank_id named, struct bank_id given)
{
    if (named.is_bic || given.is_bic)
        return match_bic(named.text, given.text);
    return text_equal(named.text, given.text) ? MATCH_CERTAIN : MATCH_NONE;
}

/* Only two IDs of one kind can show that the banks differ: a sort code and a BIC cannot. */
static enum subject_match match_bank(const struct condition_subject *subject,
                                     const struct party *party)
{
    const struct bank_id named[] = {bank_id_of(subject->member_id, false),
                                    bank_id_of(subject->bic, true)};
    const struct bank_id given[] = {bank_id_of(party->agent, party->agent_is_bic),
                                    bank_id_of(party->member_id, false),
                                    bank_id_of(party->other_agent_id, false)};
    if (named[0].text.size + named[1].text.size + given[0].text.size == 0)
        return MATCH_CERTAIN;
    bool differs = false;
    for (const struct bank_id *ours = named; ours < named + COUNT_OF(named); ours++) {
        for (const struct bank_id *theirs = given; theirs < given + COUNT_OF(given); theirs++) {
            if (ours->text.size == 0 || theirs->text.size == 0)
                continue;
            enum subject_match match = match_bank_id(*ours, *theirs);
            if (match == MATCH_CERTAIN)
                return match;
            differs |= match == MATCH_NONE && ours->is_bic == theirs->is_bic;
        }
    }
    return differs ? MATCH_NONE : MATCH_POSSIBLE;
}

static bool is_iban_scheme(struct text scheme)
{
    return text_equal_ignoring_case(scheme, TEXT("IBAN"));
}

static bool is_same_iban(struct text a, struct text b)
{
    char folded[2][BANK_CODE_BYTES_MAX];
    return text_equal(iban_fold(a, folded[0]), iban_fold(b, folded[1]));
}

static enum subject_match match_account(const struct condition_subject *subject,
                                        const struct party *party)
{
    if (!is_same_iban(subject->id, party->account))
        return MATCH_NONE;
    int iban_schemes = is_iban_scheme(subject->scheme) + is_iban_scheme(party->account_scheme);
    if (iban_schemes == 2 || is_iban(subject->id))
        return MATCH_CERTAIN;
    if (iban_schemes == 0 && !text_equal(subject->id, party->account))
        return MATCH_NONE;
    enum subject_match scheme = match_qualifier(subject->scheme, party->account_scheme);
    enum subject_match bank = match_bank(subject, party);
    enum subject_match branch = unless_placeholder(subject->branch).size > 0
                                    ? match_qualifier(subject->branch, party->branch)
                                    : MATCH_CERTAIN;
    return MIN(scheme, MIN(bank, branch));
}

/* A proxy needs no scheme or bank, and its owner can move it to another bank. */
static enum subject_match match_proxy(const struct condition_subject *subject,
                                      const struct party *party)
{
    if (!text_equal(subject->id, party->proxy))
        return is_iban(subject->id) && is_same_iban(subject->id, party->proxy) ? MATCH_CERTAIN
                                                                               : MATCH_NONE;
    return match_bank(subject, party) == MATCH_NONE ? MATCH_POSSIBLE : MATCH_CERTAIN;
}

enum subject_match subject_match(const struct condition_subject *subject, const struct party *party)
{
    if (subject->id.size == 0)
        return MATCH_NONE;
    if (!subject->is_account)
        return text_equal(subject->id, party->entity)
                   ? match_qualifier(subject->scheme, party->entity_scheme)
                   : MATCH_NONE;
    enum subject_match account = match_account(subject, party);
    enum subject_match proxy = match_proxy(subject, party);
    return MAX(account, proxy);
}

struct party subject_as_party(const struct condition_subject *subject)
{
    if (!subject->is_account)
        return (struct party){.entity = subject->id, .entity_scheme = subject->scheme};
    return (struct party){
        .account = subject->id,
        .account_scheme = subject->scheme,
        .agent = text_or(subject->member_id, subject->bic),
        .branch = subject->branch,
    };
}

struct party_numbers party_numbers(const struct party *party)
{
    return (struct party_numbers){{party->account, party->proxy, party->entity}};
}

/* Keeping only visible ASCII drops every kind of space, in a way that SQL can repeat. */
struct text subject_key(struct text tenant, struct text number, char key[SUBJECT_KEY_BYTES_MAX])
{
    tenant = text_clip(tenant, TENANT_BYTES_MAX);
    number = text_clip(number, MESSAGE_FIELD_BYTES_MAX);
    size_t size = 0;
    for (size_t i = 0; i < tenant.size; i++)
        key[size++] = tenant.data[i];
    key[size++] = ' ';
    size_t start = size;
    for (size_t i = 0; i < number.size; i++) {
        if (number.data[i] >= '!' && number.data[i] <= '~')
            key[size++] = (char)toupper((unsigned char)number.data[i]);
    }
    bool has_ascii = size > start;
    for (size_t i = 0; !has_ascii && i < number.size; i++)
        key[size++] = number.data[i];
    return (struct text){key, size};
}
