/* Text for people's eyes: how wide it shows, and its colour where a terminal wants colour. */
#pragma once

#include "common/base/buffer.h"

#include <stdio.h>

enum style {
    STYLE_PLAIN,
    STYLE_STRONG,
    STYLE_FAINT,
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_BAD,
};

struct terminal {
    bool can_redraw;
    bool has_colour; /* never with NO_COLOR set */
    size_t width;    /* 0 for a file or a pipe */
};

struct terminal terminal_of(FILE *stream);

/* Columns that harmless text takes (see buffer_add_harmless): two for 漢, none for an accent. */
size_t terminal_text_width(struct text text);
/* The longest start of harmless text that fits. */
struct text terminal_text_clip(struct text text, size_t width);

/* Appends any text, made harmless. */
void terminal_add(const struct terminal *terminal, struct buffer *out, enum style style,
                  struct text text);
