#include "common/base/memory.h"
#include "common/formats/message/reader.h"
#include "common/formats/tazama/tazama_quote.h"
#include "tests/unit/unit.h"

#define HEADER "'GrpHdr':{'MsgId':'m','CreDtTm':'2026-01-05T10:00:00Z'}"
#define AMOUNT "'InstdAmt':{'Amt':{'Amt':12.50,'Ccy':'usd'}}"
#define TRANSFERS(items) "{'FIToFICstmrCdtTrf':{" HEADER ",'CdtTrfTxInf':" items "}}"
#define TRANSFER(members) TRANSFERS("{" AMOUNT members "}")
#define STATUSES(members) "{'FIToFIPmtSts':{" HEADER "," members "}}"
#define FLAT(members) "{'msgId':'m','creDtTm':'2026-01-05'" members "}"
#define XML_HEADER "<GrpHdr><MsgId>m</MsgId><CreDtTm>2026-01-05T10:00:00</CreDtTm></GrpHdr>"
#define XML_ITEM(elements) \
    "<CdtTrfTxInf><IntrBkSttlmAmt Ccy='EUR'>5</IntrBkSttlmAmt>" elements "</CdtTrfTxInf>"
#define XML(items) "<FIToFICstmrCdtTrf>" XML_HEADER items "</FIToFICstmrCdtTrf>"

/* Each test runs in a process of its own, and what it reads lasts until that ends. */
static struct arena arena;

static struct readings read_bytes(struct text document, const char *tenant)
{
    struct reader *reader = reader_new();
    struct readings readings = reader_read(reader, document, text_of(tenant), &arena);
    reader_free(reader);
    return readings;
}

static struct text requoted(const char *source)
{
    size_t size = strlen(source);
    char *copy = ARENA_ARRAY(&arena, char, size + 1);
    for (size_t i = 0; i < size; i++)
        copy[i] = (char)(source[i] == '\'' ? '"' : source[i]);
    return (struct text){copy, size};
}

static struct readings read_all(const char *source)
{
    return read_bytes(requoted(source), NULL);
}

static struct message accepted(const char *source)
{
    struct readings readings = read_all(source);
    ck_assert_uint_eq(readings.count, 1);
    assert_text(readings.items[0].reason, "");
    return readings.items[0].message;
}

static void assert_refused(const char *source, enum refusal refusal, const char *reason)
{
    struct readings readings = read_all(source);
    ck_assert_uint_eq(readings.count, 1);
    assert_contains(arena_copy(&arena, readings.items[0].reason).data, reason);
    ck_assert_str_eq(refusal_name(readings.items[0].refusal), refusal_name(refusal));
}

/* The source, with its @ replaced by `part` so many times and its ^ by `closing` likewise. */
static const char *expanded(const char *source, const char *part, const char *closing, int times)
{
    struct buffer out = {0};
    for (; *source; source++) {
        if (*source != '@' && *source != '^')
            buffer_add_char(&out, *source);
        for (int i = 0; (*source == '@' || *source == '^') && i < times; i++)
            buffer_add(&out, text_of(*source == '@' ? part : closing));
    }
    const char *result = arena_copy(&arena, buffer_text(&out)).data;
    buffer_fini(&out);
    return result;
}

static struct id debtor_account(const char *source)
{
    struct message message = accepted(source);
    return party_account_id(message.tenant, &message.transfer.parties[SIDE_DEBTOR]);
}

TEST(reader, reads_a_minimal_transfer)
{
    struct message message = accepted(TRANSFER(""));
    assert_text(message.type, "pacs.008.001.10");
    assert_text(message.tenant, "DEFAULT");
    assert_text(message.transfer.message_id, "m");
    ck_assert_int_eq(message.transfer.time_ms, 1767607200000);
    ck_assert_int_eq(message.transfer.instructed.amount.digits, 125);
    assert_text(message.transfer.instructed.currency, "USD");
}

TEST(reader, takes_the_looser_spellings)
{
    struct transfer transfer =
        accepted(
            TRANSFERS(
                "[{'IntrBkSttlmAmt':{'Ccy':'IDR','value':'1000000'},'RmtInf':{'Ustrd':['a','b']},"
                "'Dbtr':{'Id':{'OrgId':{'Othr':{'Id':7}}}},"
                "'CdtrAcct':{'Id':{'Othr':[{'Id':'x'},{'Id':'y','SchmeNm':{'Prtry':'S'}}]}},"
                "'SplmtryData':{'Envlp':{'Doc':{'InitgPty':{'Glctn':{'Lat':-6.2}}}}}}]"))
            .transfer;
    ck_assert_int_eq(transfer_money(&transfer)->amount.digits, 1000000);
    assert_text(transfer.description, "a");
    assert_text(transfer.parties[SIDE_DEBTOR].entity, "7");
    assert_text(transfer.parties[SIDE_CREDITOR].account, "x");
    assert_text(transfer.parties[SIDE_CREDITOR].account_scheme, "");
    assert_text(transfer.location.latitude, "-6.2");
}

TEST(reader, prefers_the_outer_description_and_the_whole_outer_place)
{
    struct transfer transfer =
        accepted(TRANSFERS("{" AMOUNT ",'RmtInf':{'Ustrd':'in'},"
                           "'SplmtryData':{'Envlp':{'Doc':{'InitgPty':{'Glctn':{'City':'in'}}}}}},"
                           "'RmtInf':{'Ustrd':'out'},"
                           "'SplmtryData':{'Envlp':{'Doc':{'InitgPty':{'Glctn':{'Lat':'1'}}}}}"))
            .transfer;
    assert_text(transfer.description, "out");
    assert_text(transfer.location.latitude, "1");
    assert_text(transfer.location.city, "");
}

TEST(reader, lets_the_header_outrank_the_tenant)
{
    const char *source = FLAT(",'tenant':'a','amount':1,'currency':'EUR'");
    assert_text(accepted(source).tenant, "a");
    assert_text(read_bytes(requoted(source), "b").items[0].message.tenant, "b");
    ck_assert(read_bytes(requoted(source), "\xFF").items[0].refusal == REFUSAL_INVALID);
}

TEST(reader, names_what_is_wrong)
{
    assert_refused("", REFUSAL_MALFORMED, "empty");
    assert_refused("{'a':", REFUSAL_MALFORMED, "not JSON at byte 5");
    assert_refused(TRANSFER("") "{}", REFUSAL_MALFORMED, "not JSON");
    assert_refused("<a><b></a>", REFUSAL_MALFORMED, "not XML at line 1");
    assert_refused("<a>" XML(XML_ITEM("")), REFUSAL_MALFORMED, "ends before");
    assert_refused("{'a':1}", REFUSAL_UNSUPPORTED, "not a pacs.008");
    assert_refused("<a><SplmtryData>" XML(XML_ITEM("")) "</SplmtryData></a>", REFUSAL_UNSUPPORTED,
                   "not a pacs.008");
    assert_refused("{'FIToFIPmtSts':{}}", REFUSAL_INCOMPLETE,
                   "FIToFIPmtSts.GrpHdr.MsgId is missing");
    assert_refused("{'TxTp':'pacs.008.001.10','FIToFIPmtSts':{}}", REFUSAL_INVALID, "contradicts");
    assert_refused("{'TxTp':'camt.053','FIToFIPmtSts':{}}", REFUSAL_UNSUPPORTED, "TxTp");
    assert_refused(TRANSFERS("[]"), REFUSAL_INCOMPLETE, "has no CdtTrfTxInf");
    assert_refused(TRANSFERS("{}"), REFUSAL_INCOMPLETE, "CdtTrfTxInf.IntrBkSttlmAmt is missing");
    assert_refused(TRANSFERS("{'InstdAmt':5}"), REFUSAL_INCOMPLETE, "InstdAmt.Ccy is missing");
    assert_refused(TRANSFER(",'DbtrAcct':'1'"), REFUSAL_INVALID, "DbtrAcct has text where");
    assert_refused(TRANSFER(",'PmtId':{'UETR':{'a':1}}"), REFUSAL_INVALID, "UETR has members");
    assert_refused(FLAT(",'amount':'1,5','currency':'EUR'"), REFUSAL_INVALID, "amount \"1,5\"");
    assert_refused(FLAT(",'amount':1,'currency':'EUR.'"), REFUSAL_INVALID, "not a currency code");
    assert_refused(FLAT(",'amount':1,'currency':'EUR','status':'ACCC'"), REFUSAL_INVALID,
                   "status belongs");
    assert_refused(STATUSES("'TxInfAndSts':{'OrgnlEndToEndId':'NOTPROVIDED'}"), REFUSAL_INCOMPLETE,
                   "nothing else names the transfer");
}

TEST(reader, refuses_what_is_ambiguous)
{
    assert_refused(TRANSFER("," AMOUNT), REFUSAL_INVALID, "InstdAmt is given more than once");
    assert_refused(TRANSFER(",'PmtId':{'UETR':['a','b']}"), REFUSAL_INVALID, "UETR is given more");
    assert_refused(TRANSFER(",'DbtrAcct':{'Id':{'Othr':[{'Id':1}],'Othr':[{'Id':2}]}}"),
                   REFUSAL_INVALID, "Othr is given more");
    assert_refused(TRANSFERS("{'InstdAmt':{'Amt':1,'value':2,'Ccy':'EUR'}}"), REFUSAL_INVALID,
                   "given twice");
    assert_refused(TRANSFERS("{" AMOUNT "},'CdtTrfTxInf':{" AMOUNT "}"), REFUSAL_INVALID,
                   "CdtTrfTxInf is given more");
    assert_refused(XML(XML_ITEM("<IntrBkSttlmAmt Ccy='EUR'>6</IntrBkSttlmAmt>")), REFUSAL_INVALID,
                   "IntrBkSttlmAmt is given more");
}

TEST(reader, refuses_what_is_not_text)
{
    assert_refused(TRANSFER(",'X':'a\\u0000'"), REFUSAL_INVALID, "CdtTrfTxInf.X is not UTF-8");
    assert_refused(TRANSFER(",'X':'\\ud83dab'"), REFUSAL_INVALID, "X is not UTF-8");
    assert_refused(TRANSFER(",'X':'\\ud83d\\u0041'"), REFUSAL_INVALID, "X is not UTF-8");
    assert_refused(TRANSFER(",'X':'\\ude00'"), REFUSAL_INVALID, "X is not UTF-8");
    assert_refused(TRANSFER(",'X':'\xC0\xAF'"), REFUSAL_INVALID, "X is not UTF-8");
    assert_text(accepted(TRANSFER(",'Purp':{'Cd':'\\ud83d\\ude00\\\\ud800'}")).transfer.purpose,
                "\U0001F600\\ud800");
}

TEST(reader, holds_each_limit)
{
    const char *id = TRANSFER(",'PmtId':{'TxId':'@'}");
    accepted(expanded(id, "x", "", MESSAGE_FIELD_BYTES_MAX));
    assert_refused(expanded(id, "x", "", MESSAGE_FIELD_BYTES_MAX + 1), REFUSAL_TOO_LARGE,
                   "TxId is longer");
    struct message cut = accepted(expanded(TRANSFER(",'RmtInf':{'Ustrd':'x@'}"), "é", "", 600));
    ck_assert_uint_eq(cut.transfer.description.size, MESSAGE_DESCRIPTION_BYTES_MAX - 1);

    const char *deep = TRANSFER(",'X':@1^");
    accepted(expanded(deep, "{'a':", "}", MESSAGE_DEPTH_MAX - 3));
    assert_refused(expanded(deep, "{'a':", "}", MESSAGE_DEPTH_MAX - 2), REFUSAL_TOO_LARGE,
                   "nested");
    accepted(expanded(XML(XML_ITEM("@^")), "<a b='c'>", "</a>", MESSAGE_DEPTH_MAX - 2));
    assert_refused(expanded(XML(XML_ITEM("@^")), "<a>", "</a>", MESSAGE_DEPTH_MAX - 1),
                   REFUSAL_TOO_LARGE, "nested");

    int padding = MESSAGE_BYTES_MAX - (int)strlen(TRANSFER(""));
    accepted(expanded(TRANSFER("@"), " ", "", padding));
    assert_refused(expanded(TRANSFER("@"), " ", "", padding + 1), REFUSAL_TOO_LARGE, "larger");

    struct readings full = read_all(expanded(XML("@"), XML_ITEM(""), "", MESSAGE_TRANSACTIONS_MAX));
    ck_assert_uint_eq(full.count, MESSAGE_TRANSACTIONS_MAX);
    ck_assert(!full.items[full.count - 1].refusal);
    assert_refused(expanded(XML("@"), XML_ITEM(""), "", MESSAGE_TRANSACTIONS_MAX + 1),
                   REFUSAL_TOO_LARGE, "transactions");
    const char *others = "<a>@</a>", *other = "<RctAck/>";
    ck_assert_uint_eq(read_all(expanded(others, other, "", MESSAGE_TRANSACTIONS_MAX)).count,
                      MESSAGE_TRANSACTIONS_MAX);
    assert_refused(expanded(others, other, "", MESSAGE_TRANSACTIONS_MAX + 1), REFUSAL_TOO_LARGE,
                   "messages");
    assert_refused(expanded("<a b='@'/>", "x", "", 100000), REFUSAL_TOO_LARGE, "a tag is longer");
    assert_refused(expanded("<a><!--@--></a>", "x", "", 1100000), REFUSAL_TOO_LARGE, "a comment");
}

TEST(reader, reads_no_dtd_or_entity)
{
    assert_refused("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", REFUSAL_MALFORMED, "DOCTYPE");
    assert_refused("<a>&b;</a>", REFUSAL_MALFORMED, "not XML");
}

TEST(reader, refuses_one_transaction_of_a_batch_alone)
{
    struct readings batch = read_all(XML(XML_ITEM("") "<CdtTrfTxInf/>" XML_ITEM("")));
    ck_assert_uint_eq(batch.count, 3);
    ck_assert(!batch.items[0].refusal && !batch.items[2].refusal);
    assert_contains(batch.items[1].reason.data, "transaction 2 of 3: ");
    ck_assert_int_eq(batch.items[1].position, 1);
    ck_assert_int_eq(batch.items[2].message.position, 2);
    ck_assert_int_eq(read_all("{'FIToFICstmrCdtTrf':{'CdtTrfTxInf':[{},{}]}}").items[0].position,
                     -1);
}

TEST(reader, gives_each_group_its_own_debtor)
{
    struct readings batch =
        read_all("{'CstmrCdtTrfInitn':{" HEADER ",'PmtInf':["
                 "{'CdtTrfTxInf':{'Amt':{" AMOUNT
                 "}},'Dbtr':{'Nm':'A'}},{'CdtTrfTxInf':{'Amt':{" AMOUNT "}}}]}}");
    ck_assert_uint_eq(batch.count, 2);
    assert_text(batch.items[0].message.transfer.parties[SIDE_DEBTOR].name, "A");
    assert_text(batch.items[1].message.transfer.parties[SIDE_DEBTOR].name, "");
}

TEST(reader, lets_a_group_status_stand_alone_or_give_defaults)
{
#define GROUP(id) "{'OrgnlMsgId':'" id "','GrpSts':'ACCC'}"
    ck_assert(accepted(STATUSES("'OrgnlGrpInfAndSts':" GROUP("o"))).is_group_status);
    struct readings two = read_all(STATUSES("'OrgnlGrpInfAndSts':" GROUP(
        "o") ",'TxInfAndSts':[{'OrgnlTxId':'1'},{'OrgnlTxId':'2','TxSts':'RJCT'}]"));
    ck_assert_uint_eq(two.count, 2);
    ck_assert(!two.items[0].message.is_group_status);
    assert_text(two.items[0].message.status, "ACCC");
    assert_text(two.items[1].message.status, "RJCT");
    assert_text(two.items[1].message.transfer.message_id, "o");

    two = read_all(STATUSES("'OrgnlGrpInfAndSts':[" GROUP("o") "," GROUP(
        "p") "],'TxInfAndSts':{'OrgnlTxId':'1','OrgnlGrpInf':{'OrgnlMsgId':'p'}}"));
    ck_assert_uint_eq(two.count, 2);
    ck_assert(two.items[1].message.is_group_status);
    assert_text(two.items[1].message.transfer.message_id, "o");
}

TEST(reader, finds_type_and_sender_in_an_envelope)
{
#define APPLICATION_HEADER                                                           \
    "<AppHdr><Fr><FIId><FinInstnId><BICFI>AAAADEFF</BICFI></FinInstnId></FIId></Fr>" \
    "<MsgDefIdr>pacs.008.001.09</MsgDefIdr></AppHdr>"
    struct message message = accepted("<E>" APPLICATION_HEADER "<D>" XML(XML_ITEM("")) "</D></E>");
    assert_text(message.type, "pacs.008.001.09");
    assert_text(message.sender, "AAAADEFF");
    assert_text(accepted("<D xmlns='urn:x:pacs.008.001.02.ch.02'>" XML(XML_ITEM("")) "</D>").type,
                "pacs.008.001.02");
    ck_assert_uint_eq(read_all("<E>" XML(XML_ITEM("")) XML(XML_ITEM("")) "</E>").count, 2);
}

TEST(reader, follows_marks_of_encoding)
{
    accepted("\xEF\xBB\xBF" TRANSFER(""));
    assert_text(accepted("<?xml version='1.0' encoding='ISO-8859-1'?>" XML(
                             XML_ITEM("<Purp><Cd>\xE9&amp;</Cd></Purp>")))
                    .transfer.purpose,
                "é&");
    struct text narrow = requoted(TRANSFER(""));
    char *wide = ARENA_ARRAY(&arena, char, 2 * narrow.size);
    for (size_t i = 0; i < narrow.size; i++)
        wide[2 * i] = narrow.data[i];
    assert_text(read_bytes((struct text){wide, 2 * narrow.size}, NULL).items[0].message.message_id,
                "m");
}

TEST(reader, digests_content_but_not_layout)
{
    uint64_t digest = accepted(TRANSFER(",'X':[1,2]")).digest;
    ck_assert(digest ==
              accepted("{'TenantId':'t', 'FIToFICstmrCdtTrf':{'CdtTrfTxInf':{'X': [1, 2]," AMOUNT
                       "}," HEADER "}}")
                  .digest);
    ck_assert(digest ==
              read_all(TRANSFERS("[{" AMOUNT "},{" AMOUNT ",'X':[1,2]}]")).items[1].message.digest);
    ck_assert(digest != accepted(TRANSFER(",'X':[2,1]")).digest);
    ck_assert(digest != accepted(TRANSFER(",'Y':[1,2]")).digest);
    ck_assert(digest != accepted(TRANSFERS("{" AMOUNT ",'X':[1,2]},'Z':1")).digest);
}

TEST(reader, names_an_account_alike_in_every_syntax)
{
#define FLAT_DEBTOR(members) FLAT(",'amount':1,'currency':'EUR'," members)
    ck_assert(id_equal(debtor_account(XML(XML_ITEM(
                           "<DbtrAcct><Id><IBAN>DE89370400440532013000</IBAN></Id></DbtrAcct>"))),
                       debtor_account(FLAT_DEBTOR(
                           "'debtorAccount':'de89 3704 0044 0532 0130 00','debtorAgent':'x'"))));
    ck_assert(
        id_equal(debtor_account(XML(
                     XML_ITEM("<DbtrAcct><Id><Othr><Id>1</Id></Othr></Id></DbtrAcct>"
                              "<DbtrAgt><FinInstnId><BIC>AAAADEFF</BIC></FinInstnId></DbtrAgt>"))),
                 debtor_account(FLAT_DEBTOR("'debtorAccount':'1','debtorAgent':'AAAADEFFXXX'"))));
    assert_text(accepted(FLAT_DEBTOR("'debtorAccount':'DE88370400440532013000'"))
                    .transfer.parties[SIDE_DEBTOR]
                    .account_scheme,
                "");
}

TEST(reader, reads_pairs_as_flat_json)
{
    const struct flat_pair pairs[] = {{TEXT("msgId"), TEXT("m")},
                                      {TEXT("creDtTm"), TEXT("2026-01-05")},
                                      {TEXT("uetr"), {0}},
                                      {TEXT("status"), TEXT("RJCT")},
                                      {TEXT("originalMsgId"), TEXT("o")}};
    struct reader *reader = reader_new();
    struct message message =
        reader_read_flat(reader, pairs, COUNT_OF(pairs), (struct text){0}, &arena).items[0].message;
    reader_free(reader);
    ck_assert(message.kind == MESSAGE_STATUS && message.is_group_status);
    ck_assert(message.digest == accepted(FLAT(",'status':'RJCT','originalMsgId':'o'")).digest);
}

static struct text quoted(const struct message *message, const char *original)
{
    struct buffer out = {0};
    tazama_quote(&(struct json_writer){.out = &out}, NULL, message, requoted(original));
    struct text result = arena_copy(&arena, buffer_text(&out));
    buffer_fini(&out);
    return result;
}

TEST(reader, reads_back_what_is_written_as_tazama_json)
{
    for (enum message_kind kind = 0; (int)kind < MESSAGE_KINDS; kind++) {
        struct message message = accepted(FLAT(
            ",'amount':1.5,'currency':'EUR','instructedAmount':2,'instructedCurrency':'USD','uetr':"
            "'u',"
            "'debtorId':'d','debtorAccount':'a','debtorAgent':'b','creditorName':'n','city':'c',"
            "'channel':'h','description':'e','sender':'s','tenant':'t'"));
        message.kind = kind;
        message.type = family_default_type((enum message_family)kind);
        struct text written = quoted(&message, "");
        struct message again = accepted(written.data);
        ck_assert(id_equal(message_identity(&again), message_identity(&message)));
        assert_text(again.transfer.uetr, "u");
        assert_text(again.transfer.location.city, kind == MESSAGE_STATUS ? "" : "c");
        assert_text(quoted(&again, ""), written.data);
    }
}

TEST(reader, quotes_an_original_only_if_it_holds_one_transaction)
{
    const char *source = "{ 'FIToFIPmtSts': {" HEADER
                         ",\n'TxInfAndSts':[{'OrgnlTxId':'a, }'}]}, 'TxTp':'pacs.002' }";
    struct message message = accepted(source);
    assert_text(quoted(&message, source),
                requoted("{'TxTp':'pacs.002.001.12','TenantId':'DEFAULT','FIToFIPmtSts':{" HEADER
                         ",'TxInfAndSts':[{'OrgnlTxId':'a, }'}]}}")
                    .data);
    assert_text(quoted(&message, STATUSES("'TxInfAndSts':[{},{}]")), quoted(&message, "").data);
    assert_text(quoted(&message, FLAT("")), quoted(&message, "").data);
}

TEST(reader, refuses_a_negative_amount_unless_a_status_only_quotes_it)
{
#define MINUS "{'Amt':-5,'Ccy':'EUR'}"
    assert_refused(TRANSFER(",'IntrBkSttlmAmt':" MINUS), REFUSAL_INVALID,
                   "IntrBkSttlmAmt.Amt \"-5\" is negative");
    assert_refused(TRANSFERS("{'InstdAmt':" MINUS "}"), REFUSAL_INVALID,
                   "InstdAmt.Amt \"-5\" is negative");
    assert_refused(FLAT(",'amount':'-0.01','currency':'EUR'"), REFUSAL_INVALID,
                   "amount \"-0.01\" is negative");
    assert_refused("{'PmtRtr':{" HEADER ",'TxInf':{'OrgnlUETR':'u','RtrdIntrBkSttlmAmt':" MINUS
                   "}}}",
                   REFUSAL_INVALID, "RtrdIntrBkSttlmAmt.Amt \"-5\" is negative");
    ck_assert_int_eq(
        accepted(FLAT(",'amount':'-0.00','currency':'EUR'")).transfer.settled.amount.digits, 0);
    accepted(STATUSES("'TxInfAndSts':{'OrgnlUETR':'u','OrgnlTxRef':{'IntrBkSttlmAmt':" MINUS "}}"));
}

/* The digests are those that release 0.1.0 stores for these messages. */
TEST(reader, trims_unicode_spaces_and_keeps_the_digests_that_are_stored)
{
    struct message json =
        accepted(TRANSFER(",'PmtId':{'EndToEndId':'\u00A0e\u2003'},'X':'\u00A0'"));
    assert_text(json.transfer.end_to_end_id, "e");
    ck_assert_uint_eq(json.digest, UINT64_C(0x8DFF9AB0430CD3B2));
    struct message xml =
        accepted(XML(XML_ITEM("<Purp>\u00A0<Cd>GDDS\u00A0</Cd></Purp><X>\u00A0<Y>1</Y></X>")));
    assert_text(xml.transfer.purpose, "GDDS");
    ck_assert_uint_eq(xml.digest, UINT64_C(0x6B0637297A83B007));
}

TEST(reader, takes_a_message_indented_with_unicode_spaces_for_a_resend)
{
    const char *xml =
        "@<?xml version='1.0'?>@<D@ a='b'>@<!-- it's --><FIToFICstmrCdtTrf>@" XML_HEADER
        "@<CdtTrfTxInf>@<IntrBkSttlmAmt @Ccy='EUR'>@5@</IntrBkSttlmAmt>@<X>@<Y>a\u00A0b</Y></X>"
        "</CdtTrfTxInf>@</FIToFICstmrCdtTrf></D>@";
    const char *json =
        "@{@'msgId'@:@'m'@,@'creDtTm':'2026-01-05','amount':@1@,'currency':'EUR','x':[@1@,@2@]@}@";
    const char *indented =
        "<FIToFICstmrCdtTrf>@" XML_HEADER XML_ITEM("@<X>@<Y>1</Y></X>") "</FIToFICstmrCdtTrf>";
    const char *const sources[] = {xml, json, indented};
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        ck_assert_uint_eq(accepted(expanded(sources[i], "\n\u00A0\u3000", "", 2)).digest,
                          accepted(expanded(sources[i], "", "", 0)).digest);
}

TEST(reader, refuses_no_message_for_a_part_of_a_party_that_it_can_do_without)
{
    const char *source = TRANSFER(
        ",'Dbtr':{'FinInstnId':'bank','Id':{'OrgId':{'BIC':['a','b']}}},"
        "'DbtrAcct':{'Id':{'Othr':{'Id':'1','Issr':{'Nm':'x'}}},'Prxy':[{'Tp':'TELE','Id':'@'},{'"
        "Tp':{'Cd':['a','b']}}]},"
        "'CdtrAcct':{'Id':{'Othr':{'Id':'2','Issr':['@','b']},'BBAN':{'a':1}},'Prxy':'alias'},"
        "'CdtrAgt':{'FinInstnId':{'PrtryId':'x','CmbndId':[{},{}]}}");
    struct transfer transfer = accepted(expanded(source, "x", "", 3000)).transfer;
    assert_text(transfer.parties[SIDE_DEBTOR].account, "1");
    assert_text(transfer.parties[SIDE_CREDITOR].account, "2");
}

TEST(reader, writes_a_return_with_what_came_back)
{
    struct message message = accepted(FLAT(",'uetr':'u','amount':90,'currency':'EUR','"
                                           "instructedAmount':100,'instructedCurrency':'USD'"));
    message.kind = MESSAGE_STATUS;
    message.type = family_default_type(FAMILY_RETURN);
    message.returned = (struct amount){40, 0};
    struct message again = accepted(quoted(&message, "").data);
    ck_assert(message_is_return(&again));
    assert_text(again.transfer.uetr, "u");
    assert_text(again.transfer.settled.currency, "");
    assert_text(again.transfer.instructed.currency, "USD");
    ck_assert_int_eq(again.transfer.instructed.amount.digits, 40);
}

TEST(reader, reads_back_the_same_parties_in_every_family)
{
#define BOTH(name, value) ",'debtor" name "':'" value "','creditor" name "':'" value "'"
    static const char *const parties[] = {
        BOTH("Account", "1") BOTH("Agent", "TARNGB22") BOTH("MemberId", "998800"),
        BOTH("Account", "1") BOTH("Agent", "tarn") BOTH("MemberId", "998800")
            BOTH("Id", "TARNGB22"),
        BOTH("Account", "1") BOTH("Agent", "tarngb22xxx") BOTH("AgentScheme", "BIC")
            BOTH("Branch", "7"),
        BOTH("Proxy", "+4790000001") BOTH("Id", "p") BOTH("IdScheme", "CUST"),
        BOTH("Proxy", "NO9386011117947") BOTH("Agent", "NOTPROVIDED"),
    };
    for (enum message_family family = 0; (int)family < MESSAGE_FAMILIES; family++) {
        for (size_t i = 0; i < COUNT_OF(parties) && family_kind(family) != MESSAGE_STATUS; i++) {
            struct message message =
                accepted(arena_format(&arena, FLAT(",'txTp':'%s','amount':1,'currency':'EUR'%s"),
                                      family_default_type(family).data, parties[i])
                             .data);
            struct message again = accepted(quoted(&message, "").data);
            ck_assert(message_family(&again) == family);
            for (int side = 0; side < SIDES; side++) {
                const struct party *party = &message.transfer.parties[side],
                                   *copy = &again.transfer.parties[side];
                ck_assert(id_is_set(party_account_id(DEFAULT_TENANT, party)));
                ck_assert(id_equal(party_account_id(DEFAULT_TENANT, party),
                                   party_account_id(DEFAULT_TENANT, copy)));
                ck_assert(id_equal(party_entity_id(DEFAULT_TENANT, party),
                                   party_entity_id(DEFAULT_TENANT, copy)));
                ck_assert(text_equal(party->proxy, copy->proxy));
            }
        }
    }
}

TEST(reader, quotes_no_original_that_holds_another_message_too)
{
    const char *source = "{'FIToFIPmtStsRpt':{" HEADER ",'TxInfAndSts':{'OrgnlUETR':'u'}},"
                         "'FIToFICstmrCdtTrf':{" HEADER ",'CdtTrfTxInf':{" AMOUNT "}}}";
    struct message status = read_all(source).items[0].message;
    assert_text(quoted(&status, source), quoted(&status, "").data);
}

TEST(reader, finds_a_time_and_then_reads_whole_documents_again)
{
    static const struct {
        const char *source;
        const char *time;
    } cases[] = {
        {TRANSFER(""), "2026-01-05T10:00:00Z"},
        {XML(XML_ITEM("")), "2026-01-05T10:00:00"},
        {FLAT(""), "2026-01-05"},
        {"{" HEADER ",'CdtTrfTxInf':{" AMOUNT "}}", "2026-01-05T10:00:00Z"},
        {"{'DataCache':{'creDtTm':'1999'},'FIToFIPmtSts':{'TxInfAndSts':{'OrgnlGrpInf':"
         "{'OrgnlCreDtTm':'1999'}}," HEADER "}}",
         "2026-01-05T10:00:00Z"},
        {"{'msgId':'m'}", ""},
        {"<broken", ""},
    };
    struct reader *reader = reader_new();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_text(reader_find_time(reader, requoted(cases[i].source), &arena), cases[i].time);
        struct readings after = reader_read(reader, requoted(TRANSFER("")), TEXT(""), &arena);
        assert_text(after.items[0].message.transfer.instructed.currency, "USD");
    }
    reader_free(reader);
}
