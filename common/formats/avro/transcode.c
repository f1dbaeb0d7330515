#include "common/formats/avro/transcode.h"

#include "common/formats/avro/codec.h"

#include <endian.h>

/* Nulls and empty records take no bytes, so a few bytes can announce any amount of work. */
enum {
    STEPS_FREE = 8 * SCHEMA_MEMBERS_MAX,
    STEPS_PER_BYTE = 32,
};

struct walk {
    struct codec in;
    struct codec out;
    size_t size; /* of the whole input */
    size_t steps;
    size_t steps_free; /* more are earned by reading bytes */
    struct error *error;
};

static bool convert(struct walk *walk, const struct type *writer, const struct type *reader);

/* NULL after a problem. */
static const struct type_member *read_member(struct walk *walk, const struct type *type)
{
    uint32_t index = codec_index(&walk->in, 0, type->member_count);
    return walk->in.problem ? NULL : &type->members[index];
}

static size_t read_block_count(struct walk *walk)
{
    return codec_block_count(&walk->in, INT32_MAX);
}

static void skip(struct walk *walk, const struct type *type, int depth);

static void skip_items(struct walk *walk, const struct type *type, int depth)
{
    for (size_t count; (count = read_block_count(walk)) > 0;) {
        for (; count > 0 && !walk->in.problem; count--) {
            if (type->kind == TYPE_MAP)
                codec_take(&walk->in, codec_read_long(&walk->in));
            skip(walk, type->items, depth);
        }
    }
}

static void skip(struct walk *walk, const struct type *type, int depth)
{
    struct codec *in = &walk->in;
    codec_require(in, ++depth <= SCHEMA_DEPTH_MAX, "it is nested too deeply");
    codec_require(in,
                  ++walk->steps <= walk->steps_free + STEPS_PER_BYTE * (walk->size - in->in.size),
                  "it holds too many empty values");
    if (in->problem)
        return;
    const struct type_member *member;
    switch (type->kind) {
    case TYPE_NULL:
        break;
    case TYPE_BOOLEAN:
        codec_bool(in, &(bool){false});
        break;
    case TYPE_INT:
        codec_int(in, &(int32_t){0});
        break;
    case TYPE_LONG:
        codec_read_long(&walk->in);
        break;
    case TYPE_FLOAT:
    case TYPE_DOUBLE:
        codec_take(in, type->kind == TYPE_FLOAT ? sizeof(float) : sizeof(double));
        break;
    case TYPE_BYTES:
    case TYPE_STRING:
    case TYPE_FIXED:
        codec_take(in, type->kind == TYPE_FIXED ? type->size : codec_read_long(&walk->in));
        break;
    case TYPE_RECORD:
        for (size_t i = 0; i < type->member_count && !in->problem; i++)
            skip(walk, type->members[i].type, depth);
        break;
    case TYPE_ENUM:
    case TYPE_UNION:
        member = read_member(walk, type);
        if (member && member->type)
            skip(walk, member->type, depth);
        break;
    case TYPE_ARRAY:
    case TYPE_MAP:
        skip_items(walk, type, depth);
        break;
    }
}

/* The bytes of the next value. */
static struct text take(struct walk *walk, const struct type *type)
{
    struct text before = walk->in.in;
    skip(walk, type, 0);
    return (struct text){before.data, before.size - walk->in.in.size};
}

static bool write_default(struct codec *out, const struct type *type, const struct json *value)
{
    double number = 0;
    struct text text = json_text(value);
    bool ok = true;
    switch (type->kind) {
    case TYPE_NULL:
        return json_kind(value) == JSON_IS_ABSENT;
    case TYPE_BOOLEAN:
        codec_bool(out, &(bool){json_is_set(value)});
        return json_kind(value) == JSON_IS_BOOL;
    case TYPE_INT:
    case TYPE_LONG:
    case TYPE_DOUBLE:
        ok = json_number(value, &number);
        if (type->kind == TYPE_DOUBLE)
            codec_double(out, &number);
        else
            codec_write_long(out->out, (int64_t)number);
        return ok;
    case TYPE_BYTES:
    case TYPE_STRING:
        codec_bytes(out, &text);
        /* Avro spells bytes in Latin-1, which only the empty default is sure not to need. */
        return json_kind(value) == JSON_IS_TEXT && (type->kind == TYPE_STRING || text.size == 0);
    case TYPE_RECORD:
        for (size_t i = 0; ok && i < type->member_count; i++)
            ok = write_default(out, type->members[i].type,
                               json_member(value, type->members[i].name.data));
        return ok;
    case TYPE_ENUM:
        codec_write_long(out->out, (int64_t)type_find(type, text, 0));
        return type_find(type, text, 0) < type->member_count;
    case TYPE_ARRAY:
        codec_write_long(out->out, 0);
        return json_kind(value) == JSON_IS_ARRAY && json_count(value) == 0;
    case TYPE_UNION:
        codec_write_long(out->out, 0);
        return type->member_count > 0 && write_default(out, type->members[0].type, value);
    case TYPE_FLOAT:
    case TYPE_FIXED:
    case TYPE_MAP:
        break;
    }
    return false;
}

bool transcode_default(const struct type_member *field, struct buffer *out)
{
    return field->fallback &&
           write_default(&(struct codec){.out = out}, field->type, field->fallback);
}

static bool convert_record(struct walk *walk, const struct type *writer, const struct type *reader)
{
    struct text starts[SCHEMA_MEMBERS_MAX];
    for (size_t i = 0; i < writer->member_count; i++) {
        starts[i] = walk->in.in;
        take(walk, writer->members[i].type);
    }
    struct text after = walk->in.in;
    for (size_t i = 0; i < reader->member_count; i++) {
        const struct type_member *field = &reader->members[i];
        size_t source = type_find(writer, field->name, i);
        if (source == writer->member_count) {
            if (!transcode_default(field, walk->out.out))
                return FAIL(walk->error, "%.*s is missing", TEXT_ARG(field->name));
            continue;
        }
        walk->in.in = starts[source];
        if (!convert(walk, writer->members[source].type, field->type))
            return FAIL_IN(walk->error, "%.*s", TEXT_ARG(field->name));
    }
    walk->in.in = after;
    return true;
}

static bool convert_symbol(struct walk *walk, const struct type *writer, const struct type *reader)
{
    struct text symbol = read_member(walk, writer)->name;
    size_t index = type_find(reader, symbol, 0);
    if (index == reader->member_count)
        index = type_find(reader, reader->fallback, 0);
    codec_write_long(walk->out.out, (int64_t)index);
    return index < reader->member_count || FAIL(walk->error, "%.*s is not known", TEXT_ARG(symbol));
}

static bool convert_array(struct walk *walk, const struct type *writer, const struct type *reader)
{
    for (size_t count; (count = read_block_count(walk)) > 0;) {
        codec_write_long(walk->out.out, (int64_t)count);
        for (; count > 0; count--) {
            if (!convert(walk, writer->items, reader->items))
                return false;
        }
    }
    codec_write_long(walk->out.out, 0);
    return true;
}

static double read_float(struct walk *walk)
{
    uint32_t bits;
    float number;
    memcpy(&bits, codec_take(&walk->in, sizeof bits).data, sizeof bits);
    bits = le32toh(bits);
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* The value has been checked. Numbers are written afresh, as avro-c takes only their usual form. */
static bool convert(struct walk *walk, const struct type *writer, const struct type *reader)
{
    if (writer->kind == TYPE_UNION)
        writer = read_member(walk, writer)->type;
    size_t branch = 0;
    const struct type *target = type_resolve(writer, reader, &branch);
    if (!target) {
        const struct type *wanted =
            reader->kind == TYPE_UNION ? reader->members[reader->member_count - 1].type : reader;
        return FAIL(walk->error, "written as %.*s, which cannot be read as %s",
                    TEXT_ARG(text_or(writer->logical, text_of(type_kind_name(writer->kind)))),
                    type_kind_name(wanted->kind));
    }
    if (reader->kind == TYPE_UNION)
        codec_write_long(walk->out.out, (int64_t)branch);
    if (target->kind == TYPE_RECORD)
        return convert_record(walk, writer, target);
    if (target->kind == TYPE_ENUM)
        return convert_symbol(walk, writer, target);
    if (target->kind == TYPE_ARRAY)
        return convert_array(walk, writer, target);
    if (target->kind == TYPE_DOUBLE && writer->kind != TYPE_DOUBLE)
        codec_double(&walk->out,
                     &(double){writer->kind == TYPE_FLOAT ? read_float(walk)
                                                          : (double)codec_read_long(&walk->in)});
    else if (target->kind == TYPE_INT || target->kind == TYPE_LONG)
        codec_write_long(walk->out.out, codec_read_long(&walk->in));
    else if (target->kind == TYPE_STRING || target->kind == TYPE_BYTES)
        codec_bytes(&walk->out, (struct text[]){codec_take(&walk->in, codec_read_long(&walk->in))});
    else
        buffer_add(walk->out.out, take(walk, writer));
    return true;
}

bool transcode_take(const struct type *writer, struct text *rest, struct text *value,
                    struct error *error)
{
    struct walk walk = {.in.in = *rest, .size = rest->size, .steps_free = STEPS_FREE};
    *value = take(&walk, writer);
    *rest = walk.in.in;
    return !walk.in.problem || FAIL(error, "%s", walk.in.problem);
}

bool transcode(const struct type *writer, const struct type *reader, struct text value,
               struct buffer *out, struct error *error)
{
    struct text rest = value;
    if (!transcode_take(writer, &rest, &value, error))
        return false;
    if (rest.size > 0)
        return FAIL(error, "bytes follow its end");
    struct walk walk = {
        {.in = value}, {.out = out}, value.size, .steps_free = SIZE_MAX / 2, .error = error};
    return convert(&walk, writer, reader);
}
