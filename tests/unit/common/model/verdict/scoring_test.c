#include "common/model/verdict/scoring.h"
#include "tests/unit/common/model/config/plan_sketch.h"

#include <float.h>

/* Term a is 200 and term b is 10, unless the outcomes say otherwise. */
struct sample {
    struct sketch sketch;
    const char *outcomes[3];
    bool is_suppressed;
};

static struct typology_result score(struct sample sample, struct arena *arena)
{
    const struct rule_result rules[] = {
        {.outcome = text_or(text_of(sample.outcomes[0]), TEXT(".02"))},
        {.outcome = text_or(text_of(sample.outcomes[1]), TEXT(".01"))},
        {.outcome = text_or(text_of(sample.outcomes[2]), FLOW_NONE)},
    };
    struct plan *plan = sketch_plan(sample.sketch, NULL);
    struct typology_result result =
        scoring_score(plan->routes, plan->routes->typologies, rules, !sample.is_suppressed, arena);
    result.error = arena_copy(arena, result.error);
    plan_free(plan);
    return result;
}

TEST(scoring, works_out_expressions)
{
    static const struct {
        const char *expression;
        double score;
        const char *error;
    } cases[] = {
        {"['Add']", 0, ""},
        {"['Multiply']", 1, ""},
        {"'b'", 10, ""},
        {"['Add','a','a','2.5']", 402.5, ""},
        {"['Subtract','b']", -10, ""},
        {"['Subtract','b',['Divide','a',['Multiply',2,4]]]", -15, ""},
        {"['Add',['Divide','a',0],'b']", 10, "A division by zero counts 0"},
        {"['Add','c','b']", 10, "Unknown term \"c\" counts 0: no rule has that termId"},
        {"['Multiply',1e308,'a']", DBL_MAX, "A number is too large and was capped"},
        {"['Multiply',1e308,'a',0]", 0, "A number is too large and was capped"},
        {"['Divide','a']", 0,
         "Typology configuration invalid: expression: Divide takes two operands, not 1"},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct typology_result result =
            score((struct sample){.sketch.expression = cases[i].expression}, &arena);
        ck_assert_msg(result.score == cases[i].score, "%s: %g", cases[i].expression, result.score);
        assert_text(result.error, cases[i].error);
    }
    arena_fini(&arena);
}

TEST(scoring, lets_other_terms_stand_beside_an_unweighted_outcome)
{
    struct arena arena = {0};
    struct typology_result result = score((struct sample){.outcomes = {".x00"}}, &arena);
    ck_assert(result.score == 10);
    assert_text(result.error, "Outcome .x00 of rule-901@1 has no weight and counts 0");
    arena_fini(&arena);
}

TEST(scoring, decides_review_and_interdiction)
{
    static const struct {
        struct sample sample;
        bool review, interdicts, overridden;
    } cases[] = {
        {{.outcomes = {".02", ".err"}}, false, false, false},
        {{.outcomes = {".02", ".01"}}, true, false, false},
        {{.outcomes = {".02", ".02"}}, true, true, false},
        {{.outcomes = {".02", ".02"}, .is_suppressed = true}, true, false, false},
        {{.outcomes = {".02", ".02", "override"}}, true, false, true},
        {{.outcomes = {".02", ".01", "override"}}, true, false, false},
        {{.outcomes = {".02", ".02", "block"}}, true, false, false},
        {{.outcomes = {".01", ".01", "block"}}, true, false, false},
        {{.outcomes = {".02", ".02"}, .sketch.entry = ",'shadow':true"}, true, false, false},
        {{.outcomes = {".err", ".err"}, .sketch.workflow = "{'alertThreshold':0}"},
         true,
         false,
         false},
        {{.outcomes = {".02", ".02", "block"}, .sketch.workflow = "{}"}, false, false, false},
        {{.outcomes = {".02", ".02", "override"}, .sketch.workflow = "{'interdictionThreshold':1}"},
         true,
         true,
         false},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct typology_result result = score(cases[i].sample, &arena);
        ck_assert_msg(result.review == cases[i].review &&
                          result.interdicts == cases[i].interdicts &&
                          result.overridden == cases[i].overridden,
                      "case %zu", i);
    }
    arena_fini(&arena);
}
