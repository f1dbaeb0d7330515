/* Every command, in the order of `doria --help`. */
#pragma once

#include "cli/command.h"

#define COMMANDS(X)    \
    X(replay)          \
    X(backtest)        \
    X(simulate)        \
    X(inspect)         \
    X(rules)           \
    X(init)            \
    X(config_check)    \
    X(config_apply)    \
    X(config_list)     \
    X(config_activate) \
    X(config_export)   \
    X(conditions_add)  \
    X(conditions_list) \
    X(conditions_end)  \
    X(worker)          \
    X(send)            \
    X(tail)            \
    X(explain)         \
    X(status)          \
    X(redrive)         \
    X(prune)

#define X(name) extern const struct command name##_command;
COMMANDS(X)
#undef X
