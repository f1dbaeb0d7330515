/* The heap. Every caller bounds what it asks for, so running out aborts. Release with free(). */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

#define NEW(type) ((type *)memory_zeroed(1, sizeof(type)))
#define NEW_ARRAY(type, count) ((type *)memory_zeroed(count, sizeof(type)))

void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

enum {
    MEMORY_HUGE_BYTES = 2 * 1024 * 1024
};

/*
 * Not zeroed, for a block that will be used throughout and at random. From MEMORY_HUGE_BYTES it is
 * on huge pages if the system has them, which saves most of the faults and of the TLB's misses.
 */
void *memory_dense(size_t size) __attribute__((returns_nonnull));
