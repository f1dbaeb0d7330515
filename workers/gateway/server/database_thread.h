/* A thread that runs calls' steps one at a time, with a database connection of its own. */
#pragma once

/* Takes a `struct desk`. Returns when the clerks' queue is closed and empty. */
void *clerk_work(void *desk);
