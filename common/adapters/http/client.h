/*
 * HTTP requests, several at a time, that never follow a redirect. libcurl is used only here. One
 * thread at a time.
 */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

/* All borrowed, and NULL where unset. */
struct http_client_options {
    const char *user; /* with the password, for basic authentication */
    const char *password;
    const char *token; /* for bearer authentication */
    const char *ca_file;
    const char *certificate_file; /* the client's own, with its key */
    const char *key_file;
    int64_t timeout_ms; /* of a whole request */
    size_t answer_bytes_max;
};

struct http_client_request {
    const char *url;
    const char *const *headers; /* "Name: value", ending with NULL */
    struct text body;           /* a POST unless it is empty; borrowed until the answer */
    void *tag;
};

/* Valid until the client is next used. */
struct http_answer {
    void *tag;
    int status; /* 0 if there was no answer */
    struct text body;
    bool is_cut; /* the body was longer than the limit */
    int64_t retry_after_ms;
    struct error summary; /* the status or the failure; never the URL, which may hold a secret */
};

/* Whether requests to this URL can be made with these options. */
MUST_USE bool http_check(const char *url, const struct http_client_options *options,
                         struct error *error);

struct http_client *http_client_new(const struct http_client_options *options);
/* Abandons the requests under way. */
void http_client_free(struct http_client *client);

void http_client_start(struct http_client *client, const struct http_client_request *request);
/* False if no request ended. It may return before `wait_ms` is over. */
bool http_client_wait(struct http_client *client, int64_t wait_ms, struct http_answer *answer);
