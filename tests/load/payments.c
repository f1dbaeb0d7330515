#include "tests/load/payments.h"

#include "common/base/random.h"
#include "common/base/timestamp.h"
#include "common/model/payment/amount.h"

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

void payment_make(struct made_payment *made, const struct payment_plan *plan, int64_t index)
{
    struct random random = {
        hash_text((struct text){(const char *)&index, sizeof index}, plan->seed)};
    made->debtor = random_between(&random, 0, plan->accounts - 1);
    made->creditor =
        (made->debtor + random_between(&random, 1, plan->accounts - 1)) % plan->accounts;
    if (random_between(&random, 1, 100) <= plan->hot_percent)
        made->creditor = plan->accounts;

    char ids[3][ID_STRING_SIZE], times[2][TIMESTAMP_STRING_SIZE], numbers[4][12];
    char amount[AMOUNT_STRING_SIZE];
    struct text values['z' + 1] = {0};
    values['e'] = random_name(&random, made->end_to_end_id);
    values['m'] = random_name(&random, ids[0]);
    values['M'] = random_name(&random, ids[1]);
    values['i'] = random_name(&random, ids[2]);
    values['t'] = timestamp_format(FIRST_DATE_MS + 2 * index, times[0]);
    values['T'] = timestamp_format(FIRST_DATE_MS + 2 * index + 1, times[1]);
    values['d'] = digits_of(made->debtor, sizeof numbers[0], numbers[0]);
    values['c'] = digits_of(made->creditor, sizeof numbers[1], numbers[1]);
    values['D'] = digits_of(made->debtor % BANKS, 3, numbers[2]);
    values['C'] = digits_of(made->creditor % BANKS, 3, numbers[3]);
    values['a'] =
        amount_format((struct amount){random_between(&random, 100, CENTS_MAX), 2}, amount);
    fill(&made->transfer, text_of(transfer_template), values);
    fill(&made->status, text_of(status_template), values);
}

void payment_fini(struct made_payment *made)
{
    buffer_fini(&made->transfer);
    buffer_fini(&made->status);
}

int64_t payment_index_of(int64_t time_ms)
{
    return (time_ms - FIRST_DATE_MS) / 2;
}
