/* Addresses to listen on, written as HOST:PORT or [IPV6]:PORT. */
#pragma once

#include "common/base/buffer.h"

/* A listening socket, or -1. Appends the address that it got to `bound`. */
int server_socket_open(const char *address, struct buffer *bound, struct error *error);

/* Sets whether only this machine could reach a server there. False if it is no address. */
MUST_USE bool server_socket_is_loopback(const char *address, bool *is_loopback,
                                        struct error *error);
