#include "common/base/buffer.h"
#include "common/base/embedded.h"
#include "tests/unit/unit.h"

TEST(embedded, files_equal_their_sources)
{
    struct buffer path = {0}, source = {0};
    struct error error;
    ck_assert_ptr_nonnull(embedded_files[0].path);
    for (const struct embedded_file *file = embedded_files; file->path; file++) {
        path.size = source.size = 0;
        buffer_format(&path, "%s/%s", DORIA_SOURCE_DIR, file->path);
        assert_ok(buffer_add_file(&source, buffer_string(&path), 1 << 24, &error), error);
        ck_assert(text_equal(file->content, buffer_text(&source)));
        ck_assert_int_eq(file->content.data[file->content.size], '\0');
        ck_assert_ptr_eq(embedded_find(text_of(file->path)), file);
    }
    ck_assert_ptr_null(embedded_find(TEXT("schemas")));
    buffer_fini(&path);
    buffer_fini(&source);
}
