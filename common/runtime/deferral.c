#include "common/runtime/deferral.h"

void deferral_see(struct deferral *deferral)
{
    if (deferral->state == DEFERRAL_GOING_BACK)
        deferral->state = DEFERRAL_NONE;
}

bool deferral_admits(struct deferral *deferral, struct origin origin, bool has_room)
{
    if (deferral->state == DEFERRAL_NONE && !has_room)
        *deferral = (struct deferral){DEFERRAL_READING_ON, origin};
    return deferral->state == DEFERRAL_NONE;
}

bool deferral_go_back(struct deferral *deferral, struct log *log, struct error *error)
{
    if (deferral->state != DEFERRAL_READING_ON)
        return true;
    deferral->state = DEFERRAL_GOING_BACK;
    return LOG(log, rewind, deferral->first, error);
}

void deferral_hold_back(const struct deferral *deferral, struct checkpoint *checkpoint)
{
    if (deferral->state != DEFERRAL_NONE)
        checkpoint->offset = MIN(checkpoint->offset, deferral->first.offset);
}
