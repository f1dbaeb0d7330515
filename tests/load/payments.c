#include "tests/load/payments.h"

#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/base/timestamp.h"
#include "common/formats/tazama/tazama_json.h"

#include <inttypes.h>

#define FIRST_DATE_MS INT64_C(1767607200000)

#define BANK(side) "{\"FinInstnId\":{\"ClrSysMmbId\":{\"MmbId\":\"bank$" side "\"}}}"
#define PARTY(side)                                                                            \
    "{\"Nm\":\"Customer $" side "\",\"Id\":{\"PrvtId\":{\"DtAndPlcOfBirth\":{\"BirthDt\":"     \
    "\"1988-03-14\",\"CityOfBirth\":\"Yogyakarta\",\"CtryOfBirth\":\"ID\"},\"Othr\":[{\"Id\":" \
    "\"person-$" side                                                                          \
    "\",\"SchmeNm\":{\"Prtry\":\"NIK\"}}]}},\"CtctDtls\":{\"MobNb\":\"+62-$" side "\"}}"
#define ACCOUNT(side)                                                                        \
    "{\"Id\":{\"Othr\":[{\"Id\":\"$" side "\",\"SchmeNm\":{\"Prtry\":\"MSISDN\"}}]},\"Nm\":" \
    "\"Customer $" side "\"}"
#define MONEY "{\"Amt\":{\"Amt\":$a,\"Ccy\":\"XTS\"}}"
#define CHARGE "{\"Amt\":{\"Amt\":0,\"Ccy\":\"XTS\"},\"Agt\":" BANK("D") "}"

/* $ and a letter stand for one of the payment's values. */
// clang-format off
static const char transfer_template[] =
    "{\"TxTp\":\"pacs.008.001.10\",\"FIToFICstmrCdtTrf\":{"
    "\"GrpHdr\":{\"MsgId\":\"$m\",\"CreDtTm\":\"$t\",\"NbOfTxs\":1,"
        "\"SttlmInf\":{\"SttlmMtd\":\"CLRG\"}},"
    "\"CdtTrfTxInf\":{\"PmtId\":{\"InstrId\":\"$i\",\"EndToEndId\":\"$e\"},"
        "\"IntrBkSttlmAmt\":" MONEY ",\"InstdAmt\":" MONEY ",\"ChrgBr\":\"DEBT\","
        "\"ChrgsInf\":" CHARGE ",\"InitgPty\":" PARTY("d") ",\"Dbtr\":" PARTY("d") ","
        "\"DbtrAcct\":" ACCOUNT("d") ",\"DbtrAgt\":" BANK("D") ",\"CdtrAgt\":" BANK("C") ","
        "\"Cdtr\":" PARTY("c") ",\"CdtrAcct\":" ACCOUNT("c") ",\"Purp\":{\"Cd\":\"MP2P\"}},"
    "\"RgltryRptg\":{\"Dtls\":{\"Tp\":\"BOP\",\"Cd\":\"100\"}},"
    "\"RmtInf\":{\"Ustrd\":\"Invoice $a\"},"
    "\"SplmtryData\":{\"Envlp\":{\"Doc\":{\"Xprtn\":\"$T\","
        "\"InitgPty\":{\"Glctn\":{\"Lat\":\"-7.79$D\",\"Long\":\"110.36$C\"}}}}}}}";

static const char status_template[] =
    "{\"TxTp\":\"pacs.002.001.12\",\"FIToFIPmtSts\":{"
    "\"GrpHdr\":{\"MsgId\":\"$M\",\"CreDtTm\":\"$T\"},"
    "\"TxInfAndSts\":{\"OrgnlInstrId\":\"$i\",\"OrgnlEndToEndId\":\"$e\",\"TxSts\":\"ACCC\","
        "\"ChrgsInf\":[" CHARGE "],\"AccptncDtTm\":\"$T\","
        "\"InstgAgt\":" BANK("D") ",\"InstdAgt\":" BANK("C") "}}}";
// clang-format on

enum {
    BANKS = 8,
    CENTS_MAX = 500000,
    REJECTED_EVERY = 20,
    PAYMENTS_PER_SHARED_REFERENCE = 100,
};

static void fill(struct buffer *out, struct text template, const struct text *values)
{
    out->size = 0;
    while (template.size > 0) {
        buffer_add(out, text_split(&template, '$'));
        if (template.size > 0)
            buffer_add(out, values[(unsigned char)template.data[0]]);
        template = text_from(template, 1);
    }
}

static struct text random_name(struct random *random, char string[ID_STRING_SIZE])
{
    uint64_t high = random_next(random);
    return id_format((struct id){high, random_next(random)}, string);
}

static struct text digits_of(int64_t value, size_t count, char *string)
{
    for (size_t i = count; i > 0; value /= 10)
        string[--i] = (char)('0' + value % 10);
    return (struct text){string, count};
}

static int64_t span_ms(const struct payment_plan *plan)
{
    return plan->is_untidy ? UNTIDY_MESSAGES_MAX : 2;
}

static void make_tidy(struct made_payment *made, int64_t time_ms, struct random random)
{
    char ids[3][ID_STRING_SIZE], times[2][TIMESTAMP_STRING_SIZE], numbers[4][12];
    char amount[AMOUNT_STRING_SIZE];
    struct text values['z' + 1] = {0};
    values['e'] = made->end_to_end_id;
    values['m'] = random_name(&random, ids[0]);
    values['M'] = random_name(&random, ids[1]);
    values['i'] = random_name(&random, ids[2]);
    values['t'] = timestamp_format(time_ms, times[0]);
    values['T'] = timestamp_format(time_ms + 1, times[1]);
    values['d'] = digits_of(made->debtor, sizeof numbers[0], numbers[0]);
    values['c'] = digits_of(made->creditor, sizeof numbers[1], numbers[1]);
    values['D'] = digits_of(made->debtor % BANKS, 3, numbers[2]);
    values['C'] = digits_of(made->creditor % BANKS, 3, numbers[3]);
    values['a'] =
        amount_format((struct amount){random_between(&random, 100, CENTS_MAX), 2}, amount);
    fill(&made->documents[0], text_of(transfer_template), values);
    fill(&made->documents[1], text_of(status_template), values);
    made->count = 2;
    made->status_reports = 1U << 1;
}

static struct party party_of(int64_t number, struct arena *arena)
{
    return (struct party){.account = arena_format(arena, "%012" PRId64, number),
                          .agent = arena_format(arena, "bank%03" PRId64, number % BANKS)};
}

static void make_untidy(struct made_payment *made, int64_t index, int64_t time_ms,
                        struct random random)
{
    struct arena *arena = &made->arena;
    struct message transfer = {
        .kind = MESSAGE_TRANSFER,
        .message_id = random_name(&random, ARENA_ARRAY(arena, char, ID_STRING_SIZE)),
        .transfer = {.end_to_end_id = made->end_to_end_id,
                     .parties = {party_of(made->debtor, arena), party_of(made->creditor, arena)}},
    };
    transfer.transfer.settled =
        (struct money){{random_between(&random, 100, CENTS_MAX), 2}, TEXT("XTS")};
    struct untidy_source source = {
        &transfer, random_one_in(&random, REJECTED_EVERY) ? TEXT("RJCT") : TEXT("ACCC"),
        arena_format(arena, "invoice-%" PRId64, index / PAYMENTS_PER_SHARED_REFERENCE)};
    struct untidy_payment payment;
    untidy_payment_make(&payment, source, &random, arena);

    made->end_to_end_id = payment.messages[0].transfer.end_to_end_id;
    made->count = payment.count;
    made->status_reports = 0;
    /* A broker that dies can hold back one of two statuses for longer than the grace period. */
    made->needs_order = payment.needs_order || payment.count > 2;
    for (size_t i = 0; i < payment.count; i++) {
        struct message *message = &payment.messages[i];
        message->time_ms = time_ms + (int64_t)i;
        made->status_reports |= (unsigned)(message_family(message) == FAMILY_STATUS_REPORT) << i;
        made->documents[i].size = 0;
        tazama_json_write(&(struct json_writer){.out = &made->documents[i]}, NULL, message);
    }
}

void payment_make(struct made_payment *made, const struct payment_plan *plan, int64_t index)
{
    struct random random = {
        hash_text((struct text){(const char *)&index, sizeof index}, plan->seed)};
    made->debtor = random_between(&random, 0, plan->accounts - 1);
    made->creditor =
        (made->debtor + random_between(&random, 1, plan->accounts - 1)) % plan->accounts;
    if (random_between(&random, 1, 100) <= plan->hot_percent)
        made->creditor = plan->accounts;

    arena_reset(&made->arena);
    made->end_to_end_id = random_name(&random, ARENA_ARRAY(&made->arena, char, ID_STRING_SIZE));
    int64_t time_ms = FIRST_DATE_MS + span_ms(plan) * index;
    if (plan->is_untidy)
        make_untidy(made, index, time_ms, random);
    else
        make_tidy(made, time_ms, random);
}

void payment_fini(struct made_payment *made)
{
    for (size_t i = 0; i < COUNT_OF(made->documents); i++)
        buffer_fini(&made->documents[i]);
    arena_fini(&made->arena);
}

struct message_place message_place_of(const struct payment_plan *plan, int64_t time_ms)
{
    int64_t since_ms = time_ms - FIRST_DATE_MS;
    return (struct message_place){since_ms / span_ms(plan), (int)(since_ms % span_ms(plan))};
}
