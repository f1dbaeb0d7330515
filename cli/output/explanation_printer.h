/* One verdict in full, for a person: its causes, every score, the payment and the versions. */
#pragma once

#include "common/model/verdict/evaluation.h"

#include <stdio.h>

void explanation_print(const struct evaluation *evaluation, FILE *out);
