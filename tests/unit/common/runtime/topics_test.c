#include "common/runtime/topics.h"
#include "tests/unit/unit.h"

/* The hashes are those that Kafka's Java client gives. */
TEST(topics, keys_go_where_murmur2_sends_them)
{
    ck_assert_int_eq(topic_partition_of(TEXT("21"), INT32_MAX), -973932308 & INT32_MAX);
    ck_assert_int_eq(topic_partition_of(TEXT("abc"), INT32_MAX), 479470107);
    ck_assert_int_eq(topic_partition_of(TEXT("foobar"), INT32_MAX), -790332482 & INT32_MAX);
    ck_assert_int_eq(topic_partition_of(TEXT("a-little-bit-long-string"), INT32_MAX),
                     -985981536 & INT32_MAX);
}
