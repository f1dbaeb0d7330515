#include "common/runtime/topics.h"

#include <endian.h>

const char *topic_name(enum topic topic)
{
    static const char *const names[TOPICS] = {
#define X(constant, name) name,
        TOPIC_TABLE(X)
#undef X
    };
    return names[topic];
}

bool topic_is_per_tenant(enum topic topic)
{
    return topic == TOPIC_EVALUATIONS || topic == TOPIC_ALERTS || topic == TOPIC_INTERDICTIONS;
}

int32_t topic_partition_of(struct text key, int32_t partition_count)
{
    if (partition_count == 1)
        return 0;
    const uint32_t seed = 0x9747B28C, multiplier = 0x5BD1E995;
    uint32_t hash = seed ^ (uint32_t)key.size;
    for (; key.size >= sizeof hash; key = text_from(key, sizeof hash)) {
        uint32_t word;
        memcpy(&word, key.data, sizeof word);
        word = le32toh(word) * multiplier;
        hash = hash * multiplier ^ (word ^ word >> 24) * multiplier;
    }
    if (key.size > 0) {
        uint32_t tail = 0;
        memcpy(&tail, key.data, key.size);
        hash = (hash ^ le32toh(tail)) * multiplier;
    }
    hash = (hash ^ hash >> 13) * multiplier;
    return (int32_t)((hash ^ hash >> 15) & INT32_MAX) % partition_count;
}
