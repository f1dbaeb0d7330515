/* Whatever a conditions file yields can be matched, and reads back as exactly itself. */
#include "common/model/config/condition_file.h"
#include "common/model/config/conditions.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(struct text document)
{
    struct error error;
    struct condition_documents again = {0};
    ASSERT(condition_documents_parse(&again, document, DEFAULT_TENANT, &error));
    ASSERT(again.list.count == 1 && text_equal(again.list.items[0], document));
    condition_documents_fini(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct condition_documents documents = {0};
    struct conditions *conditions = conditions_new();
    if (condition_documents_parse(&documents, (struct text){(const char *)data, size},
                                  DEFAULT_TENANT, &error)) {
        int64_t revision = 0;
        ARRAY_EACH (document, &documents.list) {
            check_round_trip(*document);
            ASSERT(conditions_add(conditions, ++revision, *document, &error));
        }
        struct payment payment = {.conditions_revision = revision};
        ASSERT(conditions_rule_on(conditions, &payment).flow == FLOW_IS_NONE);
    }
    conditions_free(conditions);
    condition_documents_fini(&documents);
    return 0;
}
