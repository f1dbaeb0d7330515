/* A configuration as a folder of JSON files. */
#pragma once

#include "common/model/config/configuration.h"

enum {
    CONFIGURATION_FILES_MAX = 10000 /* of one kind, in a folder */
};

/*
 * Reads rules/NAME.json, typologies/NAME.json and network-map*.json, and leaves at most one map of
 * each tenant active. False only if the folder cannot be listed or has no such file.
 */
MUST_USE bool configuration_folder_read(struct configuration *configuration, const char *folder,
                                        struct findings *findings, struct error *error);
/* The folder must be new or empty. */
MUST_USE bool configuration_folder_write(const struct configuration *configuration,
                                         const char *folder, struct error *error);
