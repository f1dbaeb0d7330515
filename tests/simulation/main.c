/* Runs seeded simulations of the fleet under faults, and prints the seed of any that goes wrong. */
#include "cli/configuration.h"
#include "cli/output/progress.h"
#include "common/base/timestamp.h"
#include "tests/simulation/audit.h"

#include <inttypes.h>

enum {
    FAILURES_SHOWN_MAX = 10
};

static const struct option options[] = {
    {"first", OPTION_INTEGER, "SEED", "1", .help = "The first seed"},
    {"seeds", OPTION_INTEGER, "N", "300", "How many", .min = 1},
    {"sabotage", OPTION_CHOICE, "none|first-copy|commit-order|watermarks", "none",
     .help = "Break a mechanism on purpose"},
    {0},
};

struct campaign {
    struct text bundles[MAPS];
    enum sabotage sabotage;
    struct fault_tally tally;
    int64_t audited;
};

static bool run_seed(struct campaign *campaign, int64_t seed, struct error *error)
{
    struct random random = {(uint64_t)seed};
    struct workload workload;
    struct scenario scenario = {campaign->bundles, &workload, .sabotage = campaign->sabotage};
    scenario.partition_count = (int32_t)random_between(&random, 1, 6);
    scenario.settings = (struct stage_settings){
        .grace_ms = 10,
        .silence_ms = 30 * SECOND_MS,
        .status_wait_ms = 3 * SECOND_MS,
        .deadline_ms = 40 * SECOND_MS,
    };
    /* Small limits make workers evict histories, and defer records to read them again. */
    scenario.settings.cache_bytes = random_one_in(&random, 3) ? 4096 : SIZE_MAX;
    scenario.settings.waiting_bytes = random_one_in(&random, 3) ? 4096 : SIZE_MAX;
    /* With room for one request, a rules worker judges one in a turn, and falls minutes behind. */
    if (scenario.settings.waiting_bytes != SIZE_MAX)
        scenario.settings.deadline_ms = 3 * MINUTE_MS;
    workload_init(&workload, &random, scenario.partition_count, scenario.settings.grace_ms);
    scenario.activation = (size_t)random_between(&random, 0, (int64_t)workload.deliveries.count);

    struct world *world = world_new(&scenario, &random, &campaign->tally);
    bool ok =
        world_run(world, error) && audit(&scenario, world_broker(world), &campaign->audited, error);
    world_free(world);
    workload_fini(&workload);
    return ok;
}

static enum exit_status run_seeds(struct campaign *campaign, int64_t first, int64_t count)
{
    struct progress progress = progress_start("seeds");
    int64_t done = 0, failed = 0;
    for (; done < count && failed < FAILURES_SHOWN_MAX; done++) {
        struct error error;
        if (!run_seed(campaign, first + done, &error)) {
            progress_clear(&progress);
            printf("seed %" PRId64 ": %s\n", first + done, error.message);
            failed++;
        }
        progress_update(&progress, done, (double)done / (double)count);
    }
    progress_clear(&progress);
    const struct fault_tally *tally = &campaign->tally;
    printf("%" PRId64 " evaluations through %" PRId64 " crashes, %" PRId64 " pauses, %" PRId64
           " failed operations and %" PRId64 " rebalances\nseeds: %" PRId64 " passed, %" PRId64
           " failed\n",
           campaign->audited, tally->crashes, tally->pauses, tally->failures, tally->rebalances,
           done - failed, failed);
    return failed > 0 ? EXIT_REJECTED : EXIT_DONE;
}

int main(int count, char **words)
{
    static const char *const sabotages[] = {"none", "first-copy", "commit-order", "watermarks"};
    struct error error;
    struct bundles before = {0}, after = {0};
    struct arguments *arguments =
        arguments_new(OPTION_TABLES(options),
                      (struct words){(const char *const *)words + 1, (size_t)count - 1}, &error);
    enum exit_status status = EXIT_CANNOT_RUN;
    if (arguments &&
        bundles_load(&before, DORIA_SOURCE_DIR "/tests/simulation/maps/before", &error) &&
        bundles_load(&after, DORIA_SOURCE_DIR "/tests/simulation/maps/after", &error)) {
        struct campaign campaign = {.bundles = {before.list.items[0], after.list.items[0]}};
        while (!arguments_is(arguments, "sabotage", sabotages[campaign.sabotage]))
            campaign.sabotage++;
        status = run_seeds(&campaign, arguments_number(arguments, "first"),
                           arguments_number(arguments, "seeds"));
    } else {
        fprintf(stderr, "simulator: %s\n", error.message);
        options_print_help(OPTION_TABLES(options), stderr);
    }
    bundles_fini(&before);
    bundles_fini(&after);
    if (arguments)
        arguments_free(arguments);
    return (int)status;
}
