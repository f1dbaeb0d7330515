#include "common/base/buffer.h"
#include "common/base/embedded.h"
#include "common/model/payment/caveats.h"
#include "common/model/payment/family.h"
#include "tests/unit/unit.h"

static void assert_listed(const char *prefix, struct text name)
{
    struct text document = embedded_find(TEXT("workers/gateway/routes/openapi.json"))->content;
    struct buffer quoted = {0};
    buffer_format(&quoted, "\"%s%.*s\"", prefix, TEXT_ARG(name));
    ck_assert_msg(memmem(document.data, document.size, quoted.data, quoted.size),
                  "openapi.json lacks %s", buffer_string(&quoted));
    buffer_fini(&quoted);
}

TEST(openapi, lists_every_caveat_and_a_route_for_every_family)
{
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++)
        assert_listed("", text_of(caveat_name(caveat)));
    for (enum message_family family = 0; (int)family < MESSAGE_FAMILIES; family++)
        assert_listed("/v1/evaluate/iso20022/", family_default_type(family));
}
