#include "common/adapters/http/server_socket.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <unistd.h>

static struct addrinfo *resolve(const char *address, struct error *error)
{
    const char *colon = strrchr(address, ':');
    struct text host = {address, colon ? (size_t)(colon - address) : 0};
    if (text_starts_with(host, TEXT("[")) && text_ends_with(host, TEXT("]")))
        host = (struct text){host.data + 1, host.size - 2};
    int64_t port;
    if (host.size == 0 || host.size >= NI_MAXHOST || !text_to_integer(text_of(colon + 1), &port) ||
        port < 0 || port > UINT16_MAX) {
        error_set(error, "\"%s\" is not an address like 127.0.0.1:3000, 0.0.0.0:3000 or [::]:3000",
                  address);
        return NULL;
    }
    char name[NI_MAXHOST];
    snprintf(name, sizeof name, "%.*s", TEXT_ARG(host));
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM}, *found;
    int problem = getaddrinfo(name, colon + 1, &hints, &found);
    if (problem)
        error_set(error, "cannot listen on %s: %s", address, gai_strerror(problem));
    return problem ? NULL : found;
}

static bool describe(int listener, struct buffer *bound)
{
    struct sockaddr_storage address = {0};
    socklen_t size = sizeof address;
    char host[NI_MAXHOST], port[NI_MAXSERV];
    if (getsockname(listener, (struct sockaddr *)&address, &size) != 0 ||
        getnameinfo((struct sockaddr *)&address, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    buffer_format(bound, address.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
    return true;
}

int server_socket_open(const char *address, struct buffer *bound, struct error *error)
{
    struct addrinfo *found = resolve(address, error);
    if (!found)
        return -1;
    int listener = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
        bind(listener, found->ai_addr, found->ai_addrlen) || listen(listener, SOMAXCONN) ||
        !describe(listener, bound)) {
        error_set(error, "cannot listen on %s: %s", address, strerror(errno));
        if (listener >= 0)
            close(listener);
        listener = -1;
    }
    freeaddrinfo(found);
    return listener;
}

bool server_socket_is_loopback(const char *address, bool *is_loopback, struct error *error)
{
    struct addrinfo *found = resolve(address, error);
    if (!found)
        return false;
    const struct sockaddr_in *four = (const void *)found->ai_addr;
    const struct sockaddr_in6 *six = (const void *)found->ai_addr;
    *is_loopback = found->ai_family == AF_INET6
                       ? IN6_IS_ADDR_LOOPBACK(&six->sin6_addr)
                       : ntohl(four->sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    freeaddrinfo(found);
    return true;
}
