#include "cli/command.h"

const struct journal command_journal = {.threshold = JOURNAL_INFO};
