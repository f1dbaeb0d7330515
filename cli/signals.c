#include "cli/signals.h"

#include "cli/command.h"

#include <signal.h>
#include <unistd.h>

/* The one mutable global: a signal handler has nowhere else to write. */
static atomic_bool stop;

static void on_stop(int number)
{
    (void)number;
    stop = true;
    alarm(SHUTDOWN_DEADLINE_SECONDS);
}

static void on_deadline(int number)
{
    (void)number;
    _exit(EXIT_CANNOT_RUN);
}

atomic_bool *signals_catch(void)
{
    struct sigaction stopping = {.sa_handler = on_stop,
                                 .sa_flags = (int)(SA_RESTART | SA_RESETHAND)};
    sigaction(SIGINT, &stopping, NULL);
    sigaction(SIGTERM, &stopping, NULL);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_deadline}, NULL);
    return &stop;
}
