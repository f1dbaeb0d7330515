#include "common/adapters/postgres/change.h"

enum answer change_begin(struct postgres *postgres, struct error *error)
{
    return answer_of(postgres_begin(postgres, error) &&
                     postgres_run(postgres, "SELECT FROM revisions FOR UPDATE", NULL, error));
}

enum answer change_end(struct postgres *postgres, enum answer answer, struct error *error)
{
    bool is_committed = postgres_end(postgres, answer == ANSWER_DONE, error);
    return answer == ANSWER_DONE ? answer_of(is_committed) : answer;
}
