#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "common/formats/file/spelling.h"

#include <ctype.h>

enum {
    CODE_BYTES = 3,
    EXAMPLES_MAX = 8,
};

/* clang-format off */
/* Each is a code, a space and a name. */
static const char *const currencies[] = {
    /* As ISO 4217 names them. */
    "AED UAE Dirham", "AFN Afghani", "ALL Lek", "AMD Armenian Dram",
    "ANG Netherlands Antillean Guilder", "AOA Kwanza", "ARS Argentine Peso",
    "AUD Australian Dollar", "AWG Aruban Florin", "AZN Azerbaijan Manat", "BAM Convertible Mark",
    "BBD Barbados Dollar", "BDT Taka", "BGN Bulgarian Lev", "BHD Bahraini Dinar",
    "BIF Burundi Franc", "BMD Bermudian Dollar", "BND Brunei Dollar", "BOB Boliviano", "BOV Mvdol",
    "BRL Brazilian Real", "BSD Bahamian Dollar", "BTN Ngultrum", "BWP Pula", "BYN Belarusian Ruble",
    "BZD Belize Dollar", "CAD Canadian Dollar", "CDF Congolese Franc", "CHE WIR Euro",
    "CHF Swiss Franc", "CHW WIR Franc", "CLF Unidad de Fomento", "CLP Chilean Peso",
    "CNY Yuan Renminbi", "COP Colombian Peso", "COU Unidad de Valor Real", "CRC Costa Rican Colon",
    "CUC Peso Convertible", "CUP Cuban Peso", "CVE Cabo Verde Escudo", "CZK Czech Koruna",
    "DJF Djibouti Franc", "DKK Danish Krone", "DOP Dominican Peso", "DZD Algerian Dinar",
    "EGP Egyptian Pound", "ERN Nakfa", "ETB Ethiopian Birr", "EUR Euro", "FJD Fiji Dollar",
    "FKP Falkland Islands Pound", "GBP Pound Sterling", "GEL Lari", "GHS Ghana Cedi",
    "GIP Gibraltar Pound", "GMD Dalasi", "GNF Guinean Franc", "GTQ Quetzal", "GYD Guyana Dollar",
    "HKD Hong Kong Dollar", "HNL Lempira", "HRK Kuna", "HTG Gourde", "HUF Forint", "IDR Rupiah",
    "ILS New Israeli Sheqel", "INR Indian Rupee", "IQD Iraqi Dinar", "IRR Iranian Rial",
    "ISK Iceland Krona", "JMD Jamaican Dollar", "JOD Jordanian Dinar", "JPY Yen",
    "KES Kenyan Shilling", "KGS Som", "KHR Riel", "KMF Comorian Franc", "KPW North Korean Won",
    "KRW Won", "KWD Kuwaiti Dinar", "KYD Cayman Islands Dollar", "KZT Tenge", "LAK Lao Kip",
    "LBP Lebanese Pound", "LKR Sri Lanka Rupee", "LRD Liberian Dollar", "LSL Loti",
    "LYD Libyan Dinar", "MAD Moroccan Dirham", "MDL Moldovan Leu", "MGA Malagasy Ariary",
    "MKD Denar", "MMK Kyat", "MNT Tugrik", "MOP Pataca", "MRU Ouguiya", "MUR Mauritius Rupee",
    "MVR Rufiyaa", "MWK Malawi Kwacha", "MXN Mexican Peso", "MXV Mexican Unidad de Inversion (UDI)",
    "MYR Malaysian Ringgit", "MZN Mozambique Metical", "NAD Namibia Dollar", "NGN Naira",
    "NIO Cordoba Oro", "NOK Norwegian Krone", "NPR Nepalese Rupee", "NZD New Zealand Dollar",
    "OMR Rial Omani", "PAB Balboa", "PEN Sol", "PGK Kina", "PHP Philippine Peso",
    "PKR Pakistan Rupee", "PLN Zloty", "PYG Guarani", "QAR Qatari Rial", "RON Romanian Leu",
    "RSD Serbian Dinar", "RUB Russian Ruble", "RWF Rwanda Franc", "SAR Saudi Riyal",
    "SBD Solomon Islands Dollar", "SCR Seychelles Rupee", "SDG Sudanese Pound", "SEK Swedish Krona",
    "SGD Singapore Dollar", "SHP Saint Helena Pound", "SLE Leone", "SLL Leone",
    "SOS Somali Shilling", "SRD Surinam Dollar", "SSP South Sudanese Pound", "STN Dobra",
    "SVC El Salvador Colon", "SYP Syrian Pound", "SZL Lilangeni", "THB Baht", "TJS Somoni",
    "TMT Turkmenistan New Manat", "TND Tunisian Dinar", "TOP Pa'anga", "TRY Turkish Lira",
    "TTD Trinidad and Tobago Dollar", "TWD New Taiwan Dollar", "TZS Tanzanian Shilling",
    "UAH Hryvnia", "UGX Uganda Shilling", "USD US Dollar", "USN US Dollar (Next day)",
    "UYI Uruguay Peso en Unidades Indexadas (UI)", "UYU Peso Uruguayo", "UYW Unidad Previsional",
    "UZS Uzbekistan Sum", "VED Bolívar Soberano", "VES Bolívar Soberano", "VND Dong", "VUV Vatu",
    "WST Tala", "XAF CFA Franc BEAC", "XAG Silver", "XAU Gold", "XCD East Caribbean Dollar",
    "XCG Caribbean Guilder", "XDR SDR (Special Drawing Right)", "XOF CFA Franc BCEAO",
    "XPD Palladium", "XPF CFP Franc", "XPT Platinum", "XSU Sucre", "XUA ADB Unit of Account",
    "YER Yemeni Rial", "ZAR Rand", "ZMW Zambian Kwacha", "ZWG Zimbabwe Gold", "ZWL Zimbabwe Dollar",
    /* As exports often do, where that can mean only one. */
    "AED Emirati Dirham", "AED United Arab Emirates Dirham", "ALL Albanian Lek",
    "BDT Bangladeshi Taka", "BRL Brazil Real", "CNY Chinese Yuan", "CNY Renminbi", "CNY Yuan",
    "GBP British Pound", "GBP Pounds Sterling", "GBP Sterling", "GBP UK Pound",
    "HUF Hungarian Forint", "IDR Indonesian Rupiah", "ILS Israeli Shekel", "ILS Shekel",
    "JPY Japanese Yen", "KRW South Korean Won", "NGN Nigerian Naira", "PKR Pakistani Rupee",
    "PLN Polish Zloty", "RUB Russian Rouble", "THB Thai Baht", "USD U.S. Dollar",
    "USD United States Dollar", "VND Vietnamese Dong", "ZAR South African Rand",
};
/* clang-format on */

static struct text code_of(const char *currency)
{
    return (struct text){currency, CODE_BYTES};
}

static struct text name_of(const char *currency)
{
    return text_of(currency + CODE_BYTES + 1);
}

/* In any letter case, and in the plural too. */
static bool spells(struct text text, struct text name)
{
    if (text.size == name.size + 1 && tolower((unsigned char)text.data[name.size]) == 's')
        text.size--;
    return text_equal_ignoring_case(text, name);
}

static bool is_named(const char *currency, struct text text)
{
    return spells(text, name_of(currency));
}

/* As Dollar is, or Dirham. */
static bool is_last_word(const char *currency, struct text text)
{
    return spells(text, text_of(strrchr(currency, ' ') + 1));
}

/* Returns how many codes fit, up to EXAMPLES_MAX. */
static size_t find(struct text text, bool (*fits)(const char *, struct text),
                   struct text codes[EXAMPLES_MAX])
{
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(currencies) && count < EXAMPLES_MAX; i++) {
        if (!fits(currencies[i], text))
            continue;
        bool is_new = true;
        for (size_t j = 0; j < count; j++)
            is_new = is_new && !text_equal(codes[j], code_of(currencies[i]));
        if (is_new)
            codes[count++] = code_of(currencies[i]);
    }
    return count;
}

static bool consists_of(struct text text, int (*is_wanted)(int))
{
    for (size_t i = 0; i < text.size; i++) {
        if (!is_wanted((unsigned char)text.data[i]))
            return false;
    }
    return true;
}

bool spelling_currency(struct text *text, struct error *error)
{
    /* Three capitals are a code, though SOL spells a name too. Only YEN is widely meant as one. */
    if (text->size == CODE_BYTES && consists_of(*text, isupper) && !text_is(*text, "YEN"))
        return true;
    struct text codes[EXAMPLES_MAX];
    size_t count = find(*text, is_named, codes);
    if (count == 1) {
        *text = codes[0];
        return true;
    }
    if (count == 0)
        count = find(*text, is_last_word, codes);
    if (count == 0)
        return consists_of(*text, isalnum) ||
               FAIL(error, "is not a currency code such as EUR, nor a name in ISO 4217");
    struct buffer list = {0};
    for (size_t i = 0; i < count; i++)
        buffer_format(&list, "%.*s, ", TEXT_ARG(codes[i]));
    error_set(error, "can be %.*sor another currency", TEXT_ARG(buffer_text(&list)));
    buffer_fini(&list);
    return false;
}
