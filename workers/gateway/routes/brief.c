#include "workers/gateway/routes/brief.h"

#include "common/formats/tazama/evaluation_json.h"
#include "common/formats/tazama/explanation_json.h"
#include "common/model/verdict/explanation.h"

void brief_put_evaluation(struct json_writer *json, const struct evaluation *evaluation)
{
    struct arena arena = {0};
    struct explanation explanation = explanation_of(evaluation, &arena);
    char id[ID_STRING_SIZE];
    json_open_object(json, NULL);
    json_put_text(json, "evaluationID", id_format(evaluation->id, id));
    evaluation_json_put_verdict(json, evaluation);
    json_put_text(json, "summary", explanation_summary(evaluation, &explanation, &arena));
    json_open_array(json, "alertingTypologies");
    for (size_t i = 0; i < evaluation->typology_count; i++) {
        if (typology_decision(explanation.typologies[i]) != DECISION_PASS)
            json_put_text(json, NULL, explanation.typologies[i]->cfg);
    }
    json_close_array(json);
    explanation_json_put_payment(json, &evaluation->message, PAYMENT_IN_BRIEF);
    json_put_time(json, "received", evaluation->received_ms);
    json_put_time(json, "decided", evaluation->decided_ms);
    json_close_object(json);
    arena_fini(&arena);
}
