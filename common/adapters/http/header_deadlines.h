/*
 * Hangs up on clients whose request headers do not arrive in time. An idle limit cannot, since
 * every byte that trickles in renews it. Any thread may call these.
 */
#pragma once

#include <stdint.h>

#define HEADER_DEADLINE_NONE INT64_MAX

struct header_deadlines *header_deadlines_new(void);
/* Every deadline must have been removed. */
void header_deadlines_free(struct header_deadlines *deadlines);

/* Borrows the socket, which must stay open until the deadline is removed. */
struct header_deadline *header_deadlines_add(struct header_deadlines *deadlines, int socket,
                                             int64_t due_ms);
void header_deadlines_remove(struct header_deadlines *deadlines, struct header_deadline *deadline);
void header_deadline_move(struct header_deadline *deadline, int64_t due_ms);

/* Shuts down the sockets that are due, which their owner sees as the client leaving. */
void header_deadlines_enforce(struct header_deadlines *deadlines, int64_t now_ms);
