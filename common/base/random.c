#include "common/base/random.h"

#include "common/base/error.h"

#include <sys/random.h>

uint64_t random_next(struct random *random)
{
    uint64_t value = random->state += 0x9E3779B97F4A7C15U;
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9U;
    value = (value ^ value >> 27) * 0x94D049BB133111EBU;
    return value ^ value >> 31;
}

int64_t random_between(struct random *random, int64_t low, int64_t high)
{
    ASSERT(low <= high);
    uint64_t span = (uint64_t)high - (uint64_t)low;
    uint64_t value = random_next(random);
    return (int64_t)((uint64_t)low + (span == UINT64_MAX ? value : value % (span + 1)));
}

bool random_one_in(struct random *random, int64_t n)
{
    return random_between(random, 1, n) == 1;
}

struct id random_id(void)
{
    struct id id;
    ASSERT(getentropy(&id, sizeof id) == 0);
    return (struct id){(id.high & ~UINT64_C(0xF000)) | 0x4000, id.low >> 2 | UINT64_C(1) << 63};
}
