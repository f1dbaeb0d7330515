/* What the first release derived from a message is in every database, and must never change. */
#include "common/formats/message/reader.h"
#include "common/formats/wire/wire.h"
#include "tests/unit/unit.h"
#include "workers/ingest/join.h"

#include <inttypes.h>

/* Digest, identity, the debtor's account and entity, the creditor's account, and the join keys. */
static void assert_derived(const char *document, const char *expected)
{
    struct arena arena = {0};
    struct buffer out = {0};
    struct reader *reader = reader_new();
    struct reading reading = reader_read(reader, text_of(document), TEXT(""), &arena).items[0];
    assert_text(reading.reason, "");

    const struct message *message = &reading.message;
    const struct party *parties = message->transfer.parties;
    const struct id ids[] = {message_identity(message),
                             party_account_id(message->tenant, &parties[SIDE_DEBTOR]),
                             party_entity_id(message->tenant, &parties[SIDE_DEBTOR]),
                             party_account_id(message->tenant, &parties[SIDE_CREDITOR])};
    struct join_keys keys = join_keys_of(message);
    buffer_format(&out, "%" PRIx64, message->digest);
    for (size_t i = 0; i < COUNT_OF(ids); i++)
        buffer_format(&out, " %" PRIx64 ":%" PRIx64, ids[i].high, ids[i].low);
    buffer_format(&out, " %" PRIx64 " %" PRIx64 " %" PRIx64, keys.end_to_end, keys.uetr,
                  keys.message);
    ck_assert_str_eq(buffer_string(&out), expected);
    reader_free(reader);
    buffer_fini(&out);
    arena_fini(&arena);
}

TEST(stored_values, of_a_transfer_in_json)
{
    assert_derived(
        "{\"TxTp\":\"pacs.008.001.10\",\"TenantId\":\"north\",\"FIToFICstmrCdtTrf\":{\n"
        " \"GrpHdr\":{\"MsgId\":\"m-1\",\"CreDtTm\":\"2026-01-05T10:00:00Z\",\"NbOfTxs\":1},\n"
        " \"CdtTrfTxInf\":{\"PmtId\":{\"EndToEndId\":\"e-1\",\"UETR\":\"AB-cd\"},\n"
        "  \"InstdAmt\":{\"Amt\":{\"Amt\":12.50,\"Ccy\":\"usd\"}},\n"
        "  \"Dbtr\":{\"Nm\":\" Zo\\u00eb \\\"Z\\\" "
        "\\ud83d\\ude00\\n\",\"Id\":{\"PrvtId\":{\"Othr\":\n"
        "   [{\"Id\":\"an identifier that is long enough to need a second "
        "block\"},{\"Id\":2}]}}},\n"
        "  \"DbtrAcct\":{\"Id\":{\"Othr\":[{\"Id\":\"1\",\"SchmeNm\":{\"Prtry\":\"S\"}}]}},\n"
        "  \"DbtrAgt\":{\"FinInstnId\":{\"BICFI\":\"bankdeffXXX\"}},\n"
        "  \"CdtrAcct\":{\"Id\":{\"IBAN\":\"de89 3704 0044 0532 0130 00\"}},\n"
        "  \"\\u0058\":[[1,-2.5e+3],[],[true,false,null,\"\",{\"\":\"é\"}]],\"X\":{}}}}",
        "7e72997f636ce1c0 62f3e2184c8cf1:93fdcd344af55355 211e7c738c768c24:71136260469dfa8b "
        "2457276536e5a7e1:4737e3bf9699a62 25e2872a5608d5a2:6f1b7de684dd287 98e95a73cf617503 "
        "156b6136246bb87f 0");
}

TEST(stored_values, of_a_status_in_xml)
{
    assert_derived("<Document><FIToFIPmtStsRpt><GrpHdr><MsgId>s-1</MsgId>"
                   "<CreDtTm>2026-01-05T10:00:01</CreDtTm></GrpHdr><TxInfAndSts>"
                   "<OrgnlGrpInf><OrgnlMsgId>m-1</OrgnlMsgId></OrgnlGrpInf>"
                   "<OrgnlEndToEndId>e-1</OrgnlEndToEndId><TxSts>ACCC</TxSts>"
                   "<Fee Ccy='EUR'>1</Fee><Fee>a &amp; b</Fee></TxInfAndSts>"
                   "</FIToFIPmtStsRpt></Document>",
                   "525159e874e7a7a8 2c5f7c1a22d88da9:bdcfd965ed347a90 0:0 0:0 0:0 "
                   "6e58faafcac8cde7 0 b590c56ae55b82bc");
}

TEST(stored_values, of_a_flat_record)
{
    assert_derived("{\"msgId\":\"f-1\",\"creDtTm\":\"2026-01-05\",\"position\":3,\"sender\":\"b\","
                   "\"amount\":1,\"currency\":\"EUR\",\"debtorId\":\"p\",\"debtorAccount\":\"7\"}",
                   "76c50bd8673a5497 ebecd8f341178c8c:8be85a667cba157f "
                   "ca08c9149b52910a:ab38f42f52c526b3 51999a66e704d5eb:51e29be4f233d9c3 0:0 0 0 0");
}

TEST(stored_values, include_negative_amounts)
{
    struct arena arena = {0};
    struct error error;
    struct wire *wire = wire_new();
    struct payment stored = {.id = {1, 1}, .message.transfer.settled = {{-1505, 1}, TEXT("EUR")}},
                   read;
    assert_ok(wire_read_payment(wire, wire_write_payment(wire, &stored), &read, &arena, &error),
              error);
    ck_assert_int_eq(read.message.transfer.settled.amount.digits, -1505);
    wire_free(wire);
    arena_fini(&arena);
}
