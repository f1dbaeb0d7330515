#include "cli/roles/service.h"

#include "common/adapters/http/server_socket.h"
#include "common/base/timestamp.h"
#include "workers/gateway/gateway.h"
#include "workers/gateway/server/token.h"

#include <sys/resource.h>

enum {
    SPARE_DESCRIPTORS = 256 /* for Kafka, the database and the probes */
};

const struct option gateway_settings[] = {
    {"http-listen", OPTION_TEXT, "HOST:PORT", "127.0.0.1:3000", "Gateway: where it listens",
     .is_setting = true},
    {"auth-public-key", OPTION_SECRET, "PEM", NULL,
     "Gateway: require RS256 tokens that this key verifies", .is_setting = true},
    {"allow-unauthenticated", OPTION_SWITCH,
     .help = "Gateway: listen beyond loopback without a key, open to all who can reach it",
     .is_setting = true},
    {"allow-simulations", OPTION_SWITCH,
     .help = "Gateway: let the console's Try it write made-up payments into history",
     .is_setting = true},
    {"http-hosts", OPTION_TEXT, "NAME,...", NULL,
     "Gateway: the names it answers to, besides localhost and addresses. Unless set, none on "
     "loopback without a key, and otherwise any",
     .is_setting = true},
    {"tls-certificate", OPTION_SECRET, "PEM", NULL, "Gateway: serve HTTPS with this chain",
     .is_setting = true},
    {"tls-key", OPTION_SECRET, "PEM", NULL, "Gateway: the certificate's private key",
     .is_setting = true},
    {"http-connections", OPTION_INTEGER, "N", "1024", "Gateway: the most that are open at once",
     .is_setting = true, .min = 16, .max = 65536},
    {"http-body-size", OPTION_SIZE, "SIZE", "1MB", "Gateway: the largest request body",
     .is_setting = true, .min = 1024, .max = MESSAGE_BYTES_MAX},
    {"report-wait", OPTION_DURATION, "TIME", "2s",
     "Gateway: how long the report route waits for a message in flight", .is_setting = true,
     .max = 30 * SECOND_MS},
    {0},
};

static bool settle_exposure(struct gateway_options *options, const struct arguments *arguments,
                            struct error *error)
{
    bool is_loopback;
    if (!server_socket_is_loopback(options->listen, &is_loopback, error))
        return FAIL_IN(error, "--http-listen");
    if (!options->certificate != !options->private_key)
        return FAIL(error, "--tls-certificate and --tls-key go together");
    if (options->token_key)
        return true;
    if (is_loopback && !options->hosts)
        options->hosts = "";
    return is_loopback || arguments_switch(arguments, "allow-unauthenticated") ||
           FAIL(error,
                "%s can be reached from other machines: set --auth-public-key-file, or "
                "--allow-unauthenticated if something else guards it",
                options->listen);
}

static bool allow_descriptors(unsigned connections, struct error *error)
{
    struct rlimit limit;
    rlim_t wanted = connections + SPARE_DESCRIPTORS;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted)
        return true;
    limit.rlim_cur = wanted;
    return setrlimit(RLIMIT_NOFILE, &limit) == 0 ||
           FAIL(error, "--http-connections: %u need %ju open files, and the limit is %ju",
                connections, (uintmax_t)wanted, (uintmax_t)limit.rlim_max);
}

bool gateway_service(struct service *service, struct error *error)
{
    const struct arguments *arguments = service->arguments;
    const char *pem = arguments_text(arguments, "auth-public-key");
    struct token_key *key = pem ? token_key_new(text_of(pem), error) : NULL;
    if (pem && !key)
        return FAIL_IN(error, "--auth-public-key");
    struct gateway_options options = {
        .listen = arguments_text(arguments, "http-listen"),
        .certificate = arguments_text(arguments, "tls-certificate"),
        .private_key = arguments_text(arguments, "tls-key"),
        .token_key = key,
        .hosts = arguments_text(arguments, "http-hosts"),
        .connections_max = (unsigned)arguments_number(arguments, "http-connections"),
        .body_bytes_max = (size_t)arguments_number(arguments, "http-body-size"),
        .report_wait_ms = arguments_number(arguments, "report-wait"),
        .allows_simulations = arguments_switch(arguments, "allow-simulations"),
        .reading = service->reading,
        .database = service->database,
        .logger = &service->logger,
        .health = &service->health,
        .metrics = service->metrics,
        .stop = service->stop,
    };
    if (settle_exposure(&options, arguments, error) &&
        allow_descriptors(options.connections_max, error))
        options.log =
            kafka_log_new(&service->kafka, &(struct kafka_role){.name = "gateway"}, error);
    bool ok = options.log && gateway_run(&options, error);
    log_free(options.log);
    token_key_free(key);
    return ok;
}
