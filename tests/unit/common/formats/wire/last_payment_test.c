#include "common/formats/wire/wire.h"
#include "tests/unit/unit.h"

/* A payment with something in every text, whatever fields it may gain. */
static struct text write_full_payment(struct wire *wire, struct arena *arena)
{
    struct payment payment = {.id = {1, 2}};
    struct message *message = &payment.message;
    struct text x = TEXT("x");
#define X(in, member, ...) message->MEMBER_OF(in, member) = x;
    ALL_FIELDS(X, SKIP_FIELD)
#undef X
    message->transfer.instructed = message->transfer.settled = (struct money){{125, 1}, x};
    payment.traceparent = x;
    return arena_copy(arena, wire_write_payment(wire, &payment));
}

TEST(last_payment, points_into_the_bytes_that_were_given)
{
    struct wire *wire = wire_new();
    struct arena arena = {0};
    struct error error;
    struct payment payment;
    struct text first = write_full_payment(wire, &arena), second = arena_copy(&arena, first);
    assert_ok(wire_read_payment(wire, first, &payment, &arena, &error), error);
    memset((char *)first.data, '?', first.size);
    assert_ok(wire_read_payment(wire, second, &payment, &arena, &error), error);
    ck_assert(text_equal(wire_write_payment(wire, &payment), second));
    arena_fini(&arena);
    wire_free(wire);
}

TEST(last_payment, is_not_taken_for_bytes_that_changed_in_place)
{
    struct wire *wire = wire_new();
    struct arena arena = {0};
    struct error error;
    struct payment payment;
    struct text bytes = write_full_payment(wire, &arena);
    assert_ok(wire_read_payment(wire, bytes, &payment, &arena, &error), error);
    *(char *)memrchr(bytes.data, 'x', bytes.size) = '\xFF';
    for (int attempt = 0; attempt < 2; attempt++)
        ck_assert(!wire_read_payment(wire, bytes, &payment, &arena, &error));
    arena_fini(&arena);
    wire_free(wire);
}
