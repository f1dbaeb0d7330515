#include "cli/output/terminal.h"

#include "common/base/scan.h"

#include <locale.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

enum {
    WIDTH_IF_UNKNOWN = 80
};

struct terminal terminal_of(FILE *stream)
{
    if (!isatty(fileno(stream)))
        return (struct terminal){0};
    struct winsize size = {0};
    bool is_sized = ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    bool is_dumb = text_is(text_of(getenv("TERM")), "dumb");
    return (struct terminal){
        .can_redraw = !is_dumb,
        .has_colour = !is_dumb && text_of(getenv("NO_COLOR")).size == 0,
        .width = is_sized ? size.ws_col : WIDTH_IF_UNKNOWN,
    };
}

/* The program runs in the C locale, whose wcwidth() knows only ASCII. */
static size_t wide_character_width(struct text character)
{
    static _Thread_local locale_t utf8;
    if (!utf8)
        utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t previous = uselocale(utf8);
    wchar_t wide = 0;
    bool is_read =
        mbrtowc(&wide, character.data, character.size, &(mbstate_t){0}) == character.size;
    int width = is_read ? wcwidth(wide) : -1;
    uselocale(previous);
    return width < 0 ? 1 : (size_t)width;
}

/* Takes the first character off `rest`. */
static size_t take_width(struct text *rest)
{
    struct text character = {rest->data, text_character_size(*rest)};
    *rest = text_from(*rest, character.size > 0 ? character.size : 1);
    return character.size > 1 ? wide_character_width(character) : 1;
}

size_t terminal_text_width(struct text text)
{
    size_t width = scan_find(text, scan_is_nul_or_not_ascii);
    for (text = text_from(text, width); text.size > 0;)
        width += take_width(&text);
    return width;
}

struct text terminal_text_clip(struct text text, size_t width)
{
    size_t used = scan_find(text_clip(text, width), scan_is_nul_or_not_ascii);
    for (struct text rest = text_from(text, used); rest.size > 0;) {
        size_t size = text.size - rest.size;
        used += take_width(&rest);
        if (used > width)
            return (struct text){text.data, size};
    }
    return text;
}

void terminal_add(const struct terminal *terminal, struct buffer *out, enum style style,
                  struct text text)
{
    static const char *const escapes[] = {
        [STYLE_STRONG] = "\033[1m",     [STYLE_FAINT] = "\033[2m",  [STYLE_GOOD] = "\033[32m",
        [STYLE_WARNING] = "\033[1;33m", [STYLE_BAD] = "\033[1;31m",
    };
    bool is_styled = terminal->has_colour && style != STYLE_PLAIN && text.size > 0;
    if (is_styled)
        buffer_add(out, text_of(escapes[style]));
    buffer_add_harmless(out, text);
    if (is_styled)
        buffer_add(out, TEXT("\033[0m"));
}
