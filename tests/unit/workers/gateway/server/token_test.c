#include "tests/unit/unit.h"
#include "workers/gateway/server/token.h"

static bool grants_at(int64_t now_ms, const char *privilege)
{
    struct text payload =
        TEXT("{\"tenantId\":\"north\",\"nbf\":10,\"exp\":20,\"claims\":[\"AB\"]}");
    struct claims claims;
    struct error error;
    bool grants = claims_read(&claims, payload, now_ms, &error) && claims_grant(&claims, privilege);
    claims_fini(&claims);
    return grants;
}

TEST(token, it_holds_from_nbf_until_just_before_exp)
{
    ck_assert(!grants_at(9999, "AB"));
    ck_assert(grants_at(10000, "AB"));
    ck_assert(grants_at(19999, "AB"));
    ck_assert(!grants_at(20000, "AB"));
}

TEST(token, a_privilege_must_be_named_exactly)
{
    ck_assert(!grants_at(15000, "A"));
    ck_assert(!grants_at(15000, "ab"));
}
