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
