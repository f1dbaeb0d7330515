#include "common/adapters/http/client.h"

#include "common/base/array.h"
#include "common/base/buffer.h"
#include "common/base/timestamp.h"

#include <curl/curl.h>
#include <errno.h>
#include <unistd.h>

#define RETRY_AFTER_SECONDS_MAX 3600

struct exchange {
    CURL *handle;
    struct curl_slist *headers;
    void *tag;
    struct buffer body;
    size_t bytes_max;
    bool is_cut;
};

struct http_client {
    struct http_client_options options;
    CURLM *multi;
    ARRAY(struct exchange *) exchanges;
    struct buffer last_body;
};

static bool is_web_address(const char *url)
{
    CURLU *parsed = curl_url();
    char *scheme = NULL;
    bool is_web = !curl_url_set(parsed, CURLUPART_URL, url, 0) &&
                  !curl_url_get(parsed, CURLUPART_SCHEME, &scheme, 0) &&
                  (strcmp(scheme, "http") == 0 || strcmp(scheme, "https") == 0);
    curl_free(scheme);
    curl_url_cleanup(parsed);
    return is_web;
}

bool http_check(const char *url, const struct http_client_options *options, struct error *error)
{
    if (!is_web_address(url))
        return FAIL(error, "not a URL that starts with http:// or https://");
    if (options->token && options->user)
        return FAIL(error, "give a user or a token, not both");
    if (options->token && strpbrk(options->token, "\r\n"))
        return FAIL(error, "the token has more than one line");
    const char *files[] = {options->ca_file, options->certificate_file, options->key_file};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (files[i] && access(files[i], R_OK) != 0)
            return FAIL(error, "cannot open %s: %s", files[i], strerror(errno));
    }
    return true;
}

struct http_client *http_client_new(const struct http_client_options *options)
{
    ASSERT(curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK);
    struct http_client *client = NEW(struct http_client);
    client->options = *options;
    client->multi = curl_multi_init();
    ASSERT(client->multi);
    return client;
}

static void end_exchange(struct http_client *client, size_t index)
{
    struct exchange *exchange = client->exchanges.items[index];
    client->exchanges.items[index] = client->exchanges.items[--client->exchanges.count];
    curl_multi_remove_handle(client->multi, exchange->handle);
    curl_easy_cleanup(exchange->handle);
    curl_slist_free_all(exchange->headers);
    buffer_fini(&client->last_body);
    client->last_body = exchange->body;
    free(exchange);
}

void http_client_free(struct http_client *client)
{
    if (!client)
        return;
    while (client->exchanges.count > 0)
        end_exchange(client, 0);
    curl_multi_cleanup(client->multi);
    ARRAY_FINI(&client->exchanges);
    buffer_fini(&client->last_body);
    free(client);
}

static size_t on_body(char *data, size_t size, size_t count, void *context)
{
    struct exchange *exchange = context;
    struct text kept = {data, MIN(size * count, exchange->bytes_max - exchange->body.size)};
    buffer_add(&exchange->body, kept);
    exchange->is_cut = kept.size < size * count;
    return kept.size;
}

static void set_options(CURL *handle, const struct http_client_options *options)
{
    curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "doria/" DORIA_VERSION);
    curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS, (long)options->timeout_ms);
    curl_easy_setopt(handle, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
    curl_easy_setopt(handle, CURLOPT_SSLCERT, options->certificate_file);
    curl_easy_setopt(handle, CURLOPT_SSLKEY, options->key_file);
    if (options->ca_file) {
        curl_easy_setopt(handle, CURLOPT_CAINFO, options->ca_file);
        curl_easy_setopt(handle, CURLOPT_CAPATH, NULL);
    }
    if (options->token) {
        curl_easy_setopt(handle, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(handle, CURLOPT_XOAUTH2_BEARER, options->token);
    } else if (options->user) {
        curl_easy_setopt(handle, CURLOPT_USERNAME, options->user);
        curl_easy_setopt(handle, CURLOPT_PASSWORD, options->password);
    }
}

void http_client_start(struct http_client *client, const struct http_client_request *request)
{
    struct exchange *exchange = NEW(struct exchange);
    CURL *handle = curl_easy_init();
    ASSERT(handle);
    /* Otherwise a large body waits a second for a 100 Continue that few servers send. */
    *exchange = (struct exchange){handle, curl_slist_append(NULL, "Expect:"), request->tag,
                                  .bytes_max = client->options.answer_bytes_max};
    for (const char *const *header = request->headers; *header; header++)
        exchange->headers = curl_slist_append(exchange->headers, *header);
    set_options(handle, &client->options);
    curl_easy_setopt(handle, CURLOPT_URL, request->url);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, exchange->headers);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, on_body);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, exchange);
    if (request->body.size > 0) {
        curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body.size);
        curl_easy_setopt(handle, CURLOPT_POSTFIELDS, request->body.data);
    }
    ASSERT(curl_multi_add_handle(client->multi, handle) == CURLM_OK);
    *ARRAY_PUSH(&client->exchanges) = exchange;
}

static struct http_answer answer_of(const struct exchange *exchange, CURLcode result)
{
    struct http_answer answer = {.tag = exchange->tag};
    if (result != CURLE_OK && !exchange->is_cut) {
        error_set(&answer.summary, "%s", curl_easy_strerror(result));
        return answer;
    }
    long status = 0;
    curl_off_t seconds = 0;
    curl_easy_getinfo(exchange->handle, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(exchange->handle, CURLINFO_RETRY_AFTER, &seconds);
    answer.status = (int)status;
    answer.body = buffer_text(&exchange->body);
    answer.is_cut = exchange->is_cut;
    answer.retry_after_ms = MIN(MAX(seconds, 0), RETRY_AFTER_SECONDS_MAX) * SECOND_MS;
    error_set(&answer.summary, "HTTP status %ld", status);
    return answer;
}

static bool take_answer(struct http_client *client, struct http_answer *answer)
{
    int count;
    curl_multi_perform(client->multi, &count);
    const CURLMsg *message = curl_multi_info_read(client->multi, &count);
    if (!message)
        return false;
    size_t index = 0;
    while (client->exchanges.items[index]->handle != message->easy_handle)
        index++;
    *answer = answer_of(client->exchanges.items[index], message->data.result);
    end_exchange(client, index);
    return true;
}

bool http_client_wait(struct http_client *client, int64_t wait_ms, struct http_answer *answer)
{
    if (take_answer(client, answer))
        return true;
    curl_multi_poll(client->multi, NULL, 0, (int)wait_ms, NULL);
    return take_answer(client, answer);
}
