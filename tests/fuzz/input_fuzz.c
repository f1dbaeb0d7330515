/* Any file, CSV included, is cut to its end into refusals and documents that are valid UTF-8. */
#include "common/base/memory.h"
#include "common/base/timestamp.h"
#include "common/formats/file/input.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int descriptor = memfd_create("input", 0);
    ASSERT(descriptor >= 0 && write(descriptor, data, size) == (ssize_t)size);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);

    /* The size picks the flags, so that a corpus stays a folder of ordinary files. */
    struct input_options options = {.encoding = size % 2 ? "windows-1252" : NULL,
                                    .decimal_mark = (enum decimal_mark)(size % 3),
                                    .date_order = (enum date_order)(size / 3 % 3)};
    static const char *const columns[] = {"creDtTm=#1+#2", "amount=#3", "incomingAmount=#4"};
    static const char *const defaults[] = {"currency=EUR"};
    if (size % 5 == 0) {
        options.columns = (struct assignments){columns, COUNT_OF(columns)};
        options.defaults = (struct assignments){defaults, COUNT_OF(defaults)};
        options.rounds = true;
    }
    options.time_step_ms = size % 7 == 0 ? HOUR_MS : 0;
    struct error error;
    struct input *input = input_new((const char *[]){path}, 1, &options, &error);
    ASSERT(input);
    struct input_item item;
    for (enum input_result result; (result = input_next(input, &item, &error)) != INPUT_END;) {
        ASSERT(item.line > 0);
        ASSERT(text_is_utf8(result == INPUT_DOCUMENT ? item.document : text_of(error.message)));
    }
    input_free(input);
    close(descriptor);
    return 0;
}
