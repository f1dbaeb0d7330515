#include "common/adapters/postgres/sql.h"

#include "common/base/memory.h"
#include "common/base/timestamp.h"

#include <endian.h>

#define POSTGRES_EPOCH_MS INT64_C(946684800000)

static const struct {
    uint32_t value;
    uint32_t array;
} oids[] = {
    [SQL_BOOL] = {16, 1000}, [SQL_INTEGER] = {20, 1016}, [SQL_TIME] = {1184, 1185},
    [SQL_TEXT] = {25, 1009}, [SQL_BYTES] = {17, 1001},   [SQL_ID] = {2950, 2951},
};

static void write_array_header(struct sql_parameter *array)
{
    uint32_t dimensions = 1, lower_bound = 1;
    uint32_t header[] = {htobe32(dimensions), htobe32(array->has_null),
                         htobe32(oids[array->type].value), htobe32(array->count),
                         htobe32(lower_bound)};
    if (array->bytes.size == 0)
        buffer_add(&array->bytes, (struct text){(const char *)header, sizeof header});
    else
        memcpy(array->bytes.data, header, sizeof header);
}

struct sql_parameter *sql_value(struct sql *sql, enum sql_type type)
{
    ASSERT(sql->count < SQL_PARAMETERS_MAX);
    struct sql_parameter *parameter = &sql->parameters[sql->count++];
    *parameter = (struct sql_parameter){.type = type};
    return parameter;
}

struct sql_parameter *sql_array(struct sql *sql, enum sql_type type)
{
    struct sql_parameter *array = sql_value(sql, type);
    array->is_array = true;
    write_array_header(array);
    return array;
}

static void begin_value(struct sql_parameter *parameter, uint32_t size)
{
    ASSERT(parameter->is_array || parameter->count == 0);
    parameter->count++;
    if (parameter->is_array) {
        size = htobe32(size);
        buffer_add(&parameter->bytes, (struct text){(const char *)&size, sizeof size});
        write_array_header(parameter);
    }
}

static void put(struct sql_parameter *parameter, enum sql_type type, const void *bytes, size_t size)
{
    ASSERT(parameter->type == type && size < INT32_MAX);
    begin_value(parameter, (uint32_t)size);
    buffer_add(&parameter->bytes, (struct text){bytes, size});
}

void sql_put_null(struct sql_parameter *parameter)
{
    parameter->has_null = true;
    begin_value(parameter, UINT32_MAX);
}

void sql_put_bool(struct sql_parameter *parameter, bool value)
{
    put(parameter, SQL_BOOL, &(uint8_t){value}, 1);
}

void sql_put_integer(struct sql_parameter *parameter, int64_t value)
{
    put(parameter, SQL_INTEGER, &(uint64_t){htobe64((uint64_t)value)}, sizeof value);
}

void sql_put_time(struct sql_parameter *parameter, int64_t time_ms)
{
    int64_t us = (MAX(TIMESTAMP_MIN_MS, MIN(time_ms, TIMESTAMP_MAX_MS)) - POSTGRES_EPOCH_MS) * 1000;
    put(parameter, SQL_TIME, &(uint64_t){htobe64((uint64_t)us)}, sizeof us);
}

int64_t sql_time_ms(int64_t stored_us)
{
    return stored_us / 1000 + POSTGRES_EPOCH_MS;
}

void sql_put_text(struct sql_parameter *parameter, struct text value)
{
    put(parameter, parameter->type == SQL_BYTES ? SQL_BYTES : SQL_TEXT, value.data, value.size);
}

void sql_put_id(struct sql_parameter *parameter, struct id value)
{
    char bytes[ID_BYTES];
    id_to_bytes(value, bytes);
    if (id_is_set(value))
        put(parameter, SQL_ID, bytes, sizeof bytes);
    else
        sql_put_null(parameter);
}

void sql_add_ids(struct sql *sql, const struct id *ids, size_t count)
{
    struct sql_parameter *array = sql_array(sql, SQL_ID);
    for (size_t i = 0; i < count; i++)
        sql_put_id(array, ids[i]);
}

uint32_t sql_parameter_oid(const struct sql_parameter *parameter)
{
    return parameter->is_array ? oids[parameter->type].array : oids[parameter->type].value;
}

struct text sql_parameter_bytes(const struct sql_parameter *parameter)
{
    ASSERT(parameter->is_array || parameter->count == 1);
    if (!parameter->is_array && parameter->has_null)
        return (struct text){0};
    return text_or(buffer_text(&parameter->bytes), TEXT(""));
}

void sql_fini(struct sql *sql)
{
    for (size_t i = 0; i < sql->count; i++)
        buffer_fini(&sql->parameters[i].bytes);
    sql->count = 0;
}
