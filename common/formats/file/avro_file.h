/* Cuts an Avro container file into flat JSON documents, a block at a time. */
#pragma once

#include "common/formats/file/input.h"
#include "common/formats/file/source.h"

/* Borrows the source, which starts with AVRO_FILE_MAGIC. */
struct avro_file *avro_file_new(struct source *source);
void avro_file_free(struct avro_file *file);

/* Sets the item's document, and its line to the record's number. */
MUST_USE enum input_result avro_file_next(struct avro_file *file, struct input_item *item,
                                          struct error *error);
