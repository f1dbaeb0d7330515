#include "common/adapters/http/probes.h"
#include "common/base/timestamp.h"
#include "tests/unit/unit.h"

TEST(probes, a_role_that_is_starting_is_alive_but_not_ready)
{
    struct health health = {0};
    ck_assert_ptr_null(probes_why_dead(&health, DAY_MS));
    assert_contains(probes_why_unready(&health, DAY_MS), "starting");
}

TEST(probes, a_still_role_is_first_unready_and_then_dead)
{
    struct health health = {.is_serving = true, .last_turn_ms = 1};
    ck_assert_ptr_null(probes_why_unready(&health, 1 + 30 * SECOND_MS));
    assert_contains(probes_why_unready(&health, 2 + 30 * SECOND_MS), "no progress");
    ck_assert_ptr_null(probes_why_dead(&health, 1 + 5 * MINUTE_MS));
    assert_contains(probes_why_dead(&health, 2 + 5 * MINUTE_MS), "stuck");
}

TEST(probes, no_outage_is_long_enough_to_kill_a_role)
{
    struct health kafka = {.is_serving = true, .last_turn_ms = 1, .kafka_is_away = true};
    struct health database = {.is_serving = true, .last_turn_ms = 1, .database_is_away = true};
    ck_assert_ptr_null(probes_why_dead(&kafka, DAY_MS));
    ck_assert_ptr_null(probes_why_dead(&database, DAY_MS));
    assert_contains(probes_why_unready(&kafka, DAY_MS), "Kafka");
    assert_contains(probes_why_unready(&database, DAY_MS), "PostgreSQL");
}
