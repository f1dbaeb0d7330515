/* The thread that serves every watch with one batched poll, and none while nobody waits. */
#pragma once

/* Takes a `struct gateway`. Returns shortly after its queue is closed. */
void *watcher_work(void *argument);
