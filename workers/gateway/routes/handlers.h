/* What routes.c dispatches to, by file. */
#pragma once

#include "workers/gateway/server/call.h"

/* These start on the server's thread. */
call_step messages_submit; /* variant: a message_family */
call_step reports_find;
call_step simulations_submit, simulations_attack; /* the first with a message_family */

/* The rest run on a database thread. */
call_step evaluations_list, evaluations_get, evaluations_explain;
call_step statistics_decisions;
call_step accounts_list_payments;

enum subject_variant {
    ON_ENTITY,
    ON_ACCOUNT,
};
call_step conditions_create, conditions_list, conditions_end, conditions_overview;

/* Variant: a document_kind. */
call_step documents_list, documents_get;
call_step documents_create, documents_replace, documents_delete;
call_step maps_activate, maps_deactivate, maps_reload;
