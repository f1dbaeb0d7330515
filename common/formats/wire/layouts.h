/* The layout of each record, field by field as in its schema. A test holds them to avro-c. */
#pragma once

#include "common/formats/avro/codec.h"

codec_layout payment_layout;
codec_layout rule_request_layout;
codec_layout partial_result_layout;
codec_layout scored_payment_layout;
codec_layout evaluation_layout;
codec_layout interdiction_layout;
codec_layout dead_letter_layout;
