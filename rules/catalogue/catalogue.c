#include "rules/catalogue/catalogue.h"

#define X(name) &rule_##name,
const struct rule *const catalogue_rules[] = {RULES(X) NULL};
#undef X

const struct rule *catalogue_find(struct text name)
{
    for (const struct rule *const *rule = catalogue_rules; *rule; rule++) {
        if (text_is(name, (*rule)->name))
            return *rule;
    }
    return NULL;
}
