#include "workers/gateway/console/console.h"

#include "common/base/embedded.h"
#include "common/traffic/scenarios.h"
#include "rules/catalogue/geography.h"

#define FOLDER "workers/gateway/console/assets/"

static const struct http_header page_headers[] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
     "require-trusted-types-for 'script'; trusted-types 'none'"},
    {"Referrer-Policy", "no-referrer"},
    {0},
};

/* NULL for a kind of file that is not served. */
static const char *media_type_of(const char *path)
{
    static const struct {
        const char *extension;
        const char *type;
    } types[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (text_is(text_of(strrchr(path, '.')), types[i].extension))
            return types[i].type;
    }
    return NULL;
}

void console_serve(struct call *call)
{
    struct text name = text_or(call->segments[0], TEXT("index.html"));
    const struct embedded_file *file =
        embedded_find(arena_format(call->arena, FOLDER "%.*s", TEXT_ARG(name)));
    const char *type = file ? media_type_of(file->path) : NULL;
    if (type)
        call_answer(call, &(struct http_response){HTTP_OK, type, file->content, page_headers});
    else
        call_reply_message(call, HTTP_NOT_FOUND, "Not found");
}

void console_list_features(struct call *call)
{
    const struct gateway_options *options = call->gateway->options;
    struct json_writer *json = &call->json;
    json_open_object(json, NULL);
    json_put_bool(json, "authentication", options->token_key != NULL);
    json_put_bool(json, "simulations", options->allows_simulations);
    json_open_array(json, "attacks");
    for (const struct scenario *scenario = scenarios; scenario->name; scenario++) {
        if (scenario->kind != SCENARIO_ATTACK)
            continue;
        json_open_object(json, NULL);
        json_put_string(json, "name", scenario->name);
        json_put_string(json, "summary", scenario->summary);
        json_close_object(json);
    }
    json_close_array(json);
    json_close_object(json);
    call_reply(call, HTTP_OK);
}

void console_list_default_boxes(struct call *call)
{
    struct json_writer *json = &call->json;
    json_open_object(json, NULL);
    json_open_array(json, "data");
    for (size_t i = 0; i < geography_default_box_count; i++) {
        const struct box *box = &geography_default_boxes[i];
        json_open_object(json, NULL);
        json_put_string(json, "city", box->city);
        json_put_number(json, "south", box->south);
        json_put_number(json, "north", box->north);
        json_put_number(json, "west", box->west);
        json_put_number(json, "east", box->east);
        json_close_object(json);
    }
    json_close_array(json);
    json_close_object(json);
    call_reply(call, HTTP_OK);
}
