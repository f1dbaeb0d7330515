#include "common/adapters/http/server.h"
#include "common/base/clock.h"
#include "tests/unit/unit.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    LATE_MS = 105000 /* the limits for idling and for headers together */
};

static void answer_at_once(void *context, struct http_request *request)
{
    (void)context;
    http_answer(request, &(struct http_response){.status = HTTP_OK});
}

static int connect_to(const struct http_server *server)
{
    uint16_t port = (uint16_t)strtol(strchr(http_server_address(server), ':') + 1, NULL, 10);
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int client = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert_int_eq(connect(client, (struct sockaddr *)&address, sizeof address), 0);
    return client;
}

static void say(int client, const char *words)
{
    ck_assert_int_eq(send(client, words, strlen(words), MSG_NOSIGNAL), (ssize_t)strlen(words));
}

static bool is_answered(int client)
{
    char answer[1024];
    return recv(client, answer, sizeof answer, 0) > 0;
}

TEST(http_server, hangs_up_on_headers_that_are_late_and_on_no_others)
{
    struct error error;
    struct http_options options = {.listen = "127.0.0.1:0",
                                   .connections_max = 8,
                                   .metrics = metrics_new(),
                                   .handle = answer_at_once};
    struct http_server *server = http_server_new(&options, &error);
    assert_ok(server, error);

    int in_line = connect_to(server), in_headers = connect_to(server), in_body = connect_to(server);
    say(in_line, "GET /tri");
    say(in_headers, "GET / HTTP/1.1\r\nHost: here\r\n");
    http_server_expire(server, clock_steady_ms(&system_clock));
    say(in_headers, "\r\n");
    ck_assert(is_answered(in_headers));
    say(in_headers, "GET / HTTP/1.1\r\nHo");
    say(in_body, "POST / HTTP/1.1\r\nHost: here\r\nTransfer-Encoding: chunked\r\nExpect: "
                 "100-continue\r\n\r\n");
    ck_assert(is_answered(in_body));

    http_server_expire(server, clock_steady_ms(&system_clock) + LATE_MS);
    ck_assert(!is_answered(in_line));
    ck_assert(!is_answered(in_headers));
    say(in_body, "0\r\n\r\n");
    ck_assert(is_answered(in_body));

    close(in_line);
    close(in_headers);
    close(in_body);
    http_server_free(server);
    metrics_free(options.metrics);
}
