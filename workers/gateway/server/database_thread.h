/* A thread that runs calls' steps one at a time, with a database connection of its own. */
#pragma once

/* Takes a `struct gateway`. Returns when the database queue is closed and empty. */
void *database_thread_work(void *argument);
