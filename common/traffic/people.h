/* Invented people. Each is worked out from a number, so any number of them takes no memory. */
#pragma once

#include "common/base/arena.h"
#include "common/model/payment/message.h"

/* In Indonesia, like the default zones of rule 903. Nobody lives in the ones that are named. */
enum place {
    PLACE_HOME,
    PLACE_JAKARTA,
    PLACE_BANDUNG,
    PLACE_SURABAYA,
    PLACE_DENPASAR,
    PLACE_JAYAPURA,
};

struct person {
    uint64_t cast; /* people of different casts share no account */
    int64_t number;
    bool is_shop;
};

/* Texts live in `arena` or for ever. */
struct party person_party(struct person person, struct arena *arena);
struct location person_location(struct person person, enum place place, struct arena *arena);

/* In rupiah. */
int64_t person_usual_amount(struct person person);
/* The same number, from 0 to `count` - 1, whenever this person is asked this question. */
int64_t person_choice(struct person person, int64_t question, int64_t count);
