/*
 * The thread that writes messages to ingress. Those that come while it waits for Kafka make the
 * next batch, so one round trip serves many. A call goes on with its `step` once Kafka has it.
 */
#pragma once

/* Takes a `struct gateway`. Returns when its queue is closed and empty. */
void *publisher_work(void *argument);
