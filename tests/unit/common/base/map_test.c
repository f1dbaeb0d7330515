#include "common/base/map.h"
#include "common/base/random.h"
#include "tests/unit/unit.h"

enum {
    KEYS = 200
};

TEST(map, agrees_with_a_plain_table_under_random_changes)
{
    struct map map = {0};
    struct random random = {4};
    char values[16];
    void *model[KEYS] = {0};
    for (int step = 0; step < 20000; step++) {
        uint64_t number = (uint64_t)random_between(&random, 0, KEYS - 1);
        struct id key = {number % 2, number / 2};
        ck_assert_ptr_eq(map_get(&map, key), model[number]);
        if (random_one_in(&random, 3)) {
            ck_assert_ptr_eq(map_remove(&map, key), model[number]);
            model[number] = NULL;
        } else {
            void *value = &values[random_between(&random, 0, sizeof values - 1)];
            ck_assert_ptr_eq(map_put(&map, key, value), model[number]);
            model[number] = value;
        }
    }
    size_t held = 0;
    for (size_t i = 0; i < KEYS; i++)
        held += model[i] != NULL;
    ck_assert_uint_eq(map.count, held);
    map_fini(&map);
}

TEST(map, walks_each_value_once_and_none_after_clear)
{
    struct map map = {0};
    int visits[KEYS] = {0};
    for (uint64_t i = 0; i < KEYS; i++)
        map_put(&map, (struct id){i, 0}, &visits[i]);
    size_t cursor = 0;
    for (int *value; (value = map_next(&map, &cursor));)
        ++*value;
    for (size_t i = 0; i < KEYS; i++)
        ck_assert_int_eq(visits[i], 1);

    map_clear(&map);
    cursor = 0;
    ck_assert_ptr_null(map_next(&map, &cursor));
    ck_assert_ptr_null(map_remove(&map, (struct id){1, 0}));

    map_put(&map, (struct id){1, 0}, visits);
    map_clear(&map);
    ck_assert_uint_eq(map.capacity, 0);
}
