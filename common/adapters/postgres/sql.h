/* Parameters of a SQL statement, in PostgreSQL's binary form. Values never enter the SQL text. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/id.h"

enum {
    SQL_PARAMETERS_MAX = 32
};

enum sql_type {
    SQL_BOOL,
    SQL_INTEGER, /* bigint */
    SQL_TIME,    /* timestamptz */
    SQL_TEXT,
    SQL_BYTES,
    SQL_ID, /* uuid */
};

/* A single value, or an array that takes any number: one column of a batch, for unnest(). */
struct sql_parameter {
    enum sql_type type;
    bool is_array;
    bool has_null;
    uint32_t count;
    struct buffer bytes;
};

/* Zeroed, it has none. Parameters are $1, $2... in the order in which they are declared. */
struct sql {
    struct sql_parameter parameters[SQL_PARAMETERS_MAX];
    size_t count;
};

/* `sql_put_text(sql_value(&sql, SQL_TEXT), tenant);` */
struct sql_parameter *sql_value(struct sql *sql, enum sql_type type);
struct sql_parameter *sql_array(struct sql *sql, enum sql_type type);

/* Declares an array and fills it. */
void sql_add_ids(struct sql *sql, const struct id *ids, size_t count);

void sql_put_null(struct sql_parameter *parameter);
void sql_put_bool(struct sql_parameter *parameter, bool value);
void sql_put_integer(struct sql_parameter *parameter, int64_t value);
void sql_put_time(struct sql_parameter *parameter, int64_t time_ms);
/* For text, which must be UTF-8, and for bytes. */
void sql_put_text(struct sql_parameter *parameter, struct text value);
/* The zero ID is NULL. */
void sql_put_id(struct sql_parameter *parameter, struct id value);

/* For postgres.c: a parameter's type and bytes on the wire, where `data` is NULL for SQL's NULL. */
uint32_t sql_parameter_oid(const struct sql_parameter *parameter);
struct text sql_parameter_bytes(const struct sql_parameter *parameter);
int64_t sql_time_ms(int64_t stored_us);

void sql_fini(struct sql *sql);
