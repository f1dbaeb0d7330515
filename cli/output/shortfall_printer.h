/* The notes with which a replay or a backtest ends. */
#pragma once

#include "offline/shortfalls.h"

#include <stdio.h>

/* Each starts with `label`. Prints nothing for an empty list. */
void shortfall_print(FILE *out, struct text label, struct shortfall_list shortfalls);
