/*
 * Finds where each JSON or XML document of a file ends, without judging what is in it, and where
 * the next one starts after one that is broken. Both set the item's line and document.
 */
#pragma once

#include "common/formats/file/input.h"
#include "common/formats/file/source.h"

/* Objects, one after another or in an array. `*in_array` starts false. */
MUST_USE enum input_result cut_json(struct source *source, bool *in_array, struct input_item *item,
                                    struct error *error);

/* Documents, one after another. */
MUST_USE enum input_result cut_xml(struct source *source, struct input_item *item,
                                   struct error *error);
