#include "cli/output/progress.h"
#include "cli/output/table.h"
#include "common/base/memory.h"
#include "tests/unit/unit.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static const struct column columns[] = {
    {"NAME", .width_max = 8},
    {"N", .is_right_aligned = true},
    {.heading = "NOTE"},
};

/* A stream, and a way to see what has been written to it. */
struct screen {
    FILE *out;
    int other_end;
    char shown[1024];
};

static struct screen open_pipe(void)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    return (struct screen){fdopen(ends[1], "w"), .other_end = ends[0]};
}

static struct screen open_terminal(unsigned short width)
{
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    int terminal = open(ptsname(master), O_WRONLY | O_NOCTTY);
    struct termios mode;
    ck_assert_int_eq(tcgetattr(terminal, &mode), 0);
    cfmakeraw(&mode);
    ck_assert_int_eq(tcsetattr(terminal, TCSANOW, &mode), 0);
    ck_assert_int_eq(ioctl(terminal, TIOCSWINSZ, &(struct winsize){.ws_col = width}), 0);
    setenv("TERM", "xterm", 1);
    unsetenv("NO_COLOR");
    return (struct screen){fdopen(terminal, "w"), .other_end = master};
}

/* What was written since the last look. A NUL marks its end, so that there is no guessing. */
static struct text look(struct screen *screen)
{
    fputc('\0', screen->out);
    fflush(screen->out);
    for (size_t size = 0; size < sizeof screen->shown; size++) {
        ck_assert_int_eq(read(screen->other_end, &screen->shown[size], 1), 1);
        if (screen->shown[size] == '\0')
            break;
    }
    return text_of(screen->shown);
}

static void close_screen(struct screen *screen)
{
    fclose(screen->out);
    close(screen->other_end);
}

static void add_row(struct table *table, const char *name, double number, const char *note)
{
    table_add(table, text_of(name));
    table_add_number(table, number);
    table_add_styled(table, STYLE_BAD, text_of(note));
}

TEST(table, aligns_by_display_width_with_no_trailing_spaces)
{
    struct screen screen = open_pipe();
    struct table *table = table_new(screen.out, TABLE_WHOLE, columns, COUNT_OF(columns));
    add_row(table, "漢字漢", 1, "wide");
    add_row(table, "Zoe\xcc\x88", 250.5, "");
    table_end(table);
    assert_text(look(&screen), "NAME        N  NOTE\n"
                               "漢字漢      1  wide\n"
                               "Zoe\xcc\x88     250.5\n");
    close_screen(&screen);
}

TEST(table, cuts_a_cell_only_past_its_limit_and_defuses_it)
{
    struct screen screen = open_pipe();
    struct table *table = table_new(screen.out, TABLE_WHOLE, columns, COUNT_OF(columns));
    add_row(table, "12345678", 1, "\033[2J\n");
    add_row(table, "123456789", 2, "\xff");
    add_row(table, "漢字漢字漢", 3, "x");
    table_end(table);
    assert_text(look(&screen), "NAME      N  NOTE\n"
                               "12345678  1  \\x1b[2J\\x0a\n"
                               "1234567…  2  \\xff\n"
                               "漢字漢…   3  x\n");
    close_screen(&screen);
}

TEST(table, streams_each_row_and_widens_for_later_ones)
{
    struct screen screen = open_pipe();
    struct table *table = table_new(screen.out, TABLE_STREAMING, columns, COUNT_OF(columns));
    assert_text(look(&screen), "");
    add_row(table, "a", 1, "x");
    assert_text(look(&screen), "NAME  N  NOTE\na     1  x\n");
    add_row(table, "b", 100, "y");
    add_row(table, "c", 2, "z");
    table_end(table);
    assert_text(look(&screen), "b     100  y\nc       2  z\n");
    close_screen(&screen);
}

TEST(table, colours_a_terminal_unless_asked_not_to_and_wraps_its_notes)
{
    struct screen screen = open_terminal(30);
    struct table *table = table_new(screen.out, TABLE_WHOLE, columns, COUNT_OF(columns));
    add_row(table, "a", 1, "x");
    table_end(table);
    assert_contains(look(&screen).data, "a     1  \033[1;31mx\033[0m\n");

    setenv("NO_COLOR", "1", 1);
    table = table_new(screen.out, TABLE_WHOLE, columns, COUNT_OF(columns));
    add_row(table, "a", 1, "x");
    table_add_note(table, STYLE_BAD,
                   TEXT("exactly twenty-four wide and_then_a_word_longer_than_a_line"));
    table_end(table);
    assert_text(look(&screen), "NAME  N  NOTE\n"
                               "a     1  x\n"
                               "      exactly twenty-four wide\n"
                               "        and_then_a_word_longer\n"
                               "        _than_a_line\n");
    close_screen(&screen);
}

TEST(progress, prints_a_plain_line_now_and_then_off_a_terminal)
{
    struct screen screen = open_pipe();
    struct manual_clock clock;
    manual_clock_init(&clock, 0);
    struct progress progress = progress_start_on(screen.out, &clock.clock, "read");
    clock.now_ms = 9999;
    progress_update(&progress, 999, 0.2);
    assert_text(look(&screen), "");
    clock.now_ms = 10000;
    progress_update(&progress, 1000, 0.25);
    progress_update(&progress, 1001, 0.25);
    progress_clear(&progress);
    assert_text(look(&screen), "doria: 1000 read, 100 a second, 25%, about 30 s left\n");
    close_screen(&screen);
}

TEST(progress, redraws_on_a_terminal_and_leaves_nothing_behind)
{
    struct screen screen = open_terminal(80);
    struct manual_clock clock;
    manual_clock_init(&clock, 0);
    struct progress progress = progress_start_on(screen.out, &clock.clock, "read");
    clock.now_ms = 999;
    progress_update(&progress, 1, -1);
    progress_clear(&progress);
    assert_text(look(&screen), "");
    clock.now_ms = 1000;
    progress_update(&progress, 50, -1);
    progress_clear(&progress);
    assert_text(look(&screen), "\r50 read, 50 a second\033[K\r\033[K");
    close_screen(&screen);
}
