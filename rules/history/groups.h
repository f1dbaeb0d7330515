/*
 * A series by counterparty or by place. Payments that have none are in no group. On a long series
 * the cost is that of the payments that entered or left its window since the last such question.
 */
#pragma once

#include "rules/history/series.h"

uint32_t groups_count_counterparties(struct series series);
uint32_t groups_count_payments_with(struct series series, struct id counterparty);

struct nearness {
    uint32_t placed; /* payments with a place */
    uint32_t near;   /* those within the radius */
};

/* Also costs one distance for each distinct place. */
struct nearness groups_count_near(struct series series, struct point centre, double radius_km);
