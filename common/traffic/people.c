#include "common/traffic/people.h"

#include "common/base/memory.h"
#include "common/base/random.h"

/* Negative, to keep clear of the questions that scenarios ask. */
enum trait {
    TRAIT_GIVEN_NAME = -10,
    TRAIT_FAMILY_NAME,
    TRAIT_BIRTH,
    TRAIT_BANK,
    TRAIT_HOME,
    TRAIT_NORTHING,
    TRAIT_EASTING,
    TRAIT_MEANS,
};

enum {
    DEGREE = 10000,
    TOWN_RADIUS = DEGREE / 40,
};

#define PICK(person, trait, choices) (choices)[person_choice(person, trait, COUNT_OF(choices))]

struct town {
    const char *name;
    int latitude; /* in DEGREEs */
    int longitude;
};

static const struct town homes[] = {
    {"Yogyakarta", -77956, 1103695}, {"Medan", 35952, 986722},    {"Makassar", -51477, 1194327},
    {"Palembang", -29761, 1047754},  {"Malang", -79666, 1126326}, {"Balikpapan", -12379, 1168529},
};

static const struct town destinations[] = {
    [PLACE_JAKARTA] = {"Jakarta", -62000, 1068500},
    [PLACE_BANDUNG] = {"Bandung", -69400, 1076100},
    [PLACE_SURABAYA] = {"Surabaya", -72800, 1127400},
    [PLACE_DENPASAR] = {"Denpasar", -86500, 1152200},
    [PLACE_JAYAPURA] = {"Jayapura", -25900, 1406700},
};

static const char *const given_names[] = {
    "Adi",  "Amara", "Ayu",   "Bayu",  "Budi",  "Citra", "Dewi", "Dimas", "Eka",   "Farah", "Gita",
    "Hadi", "Imani", "Indah", "Joko",  "Kiran", "Lina",  "Maya", "Nadia", "Omar",  "Putri", "Rafi",
    "Rina", "Sari",  "Tari",  "Teguh", "Umar",  "Wati",  "Wira", "Yanti", "Yusuf", "Zuri",
};

static const char *const family_names[] = {
    "Arandu", "Belawa", "Cendra", "Darmi",  "Elang",  "Fajari", "Gemala", "Harun",
    "Irawa",  "Jatmi",  "Kenari", "Lestra", "Mahoni", "Nirwa",  "Oktari", "Pelita",
    "Rimba",  "Seruni", "Telaga", "Utara",  "Wening", "Yudara",
};

static const char *const trades[] = {"Toko", "Warung", "Apotek", "Kopi", "Bengkel"};
static const char *const banks[] = {"bank001", "bank002", "bank003", "bank004", "bank005"};

int64_t person_choice(struct person person, int64_t question, int64_t count)
{
    struct random random = {person.cast};
    random.state = random_next(&random) + (uint64_t)person.number;
    random.state = random_next(&random) + (uint64_t)question;
    return random_between(&random, 0, count - 1);
}

int64_t person_usual_amount(struct person person)
{
    static const int64_t amounts[] = {40000, 75000, 120000, 180000, 260000, 400000, 650000};
    return PICK(person, TRAIT_MEANS, amounts);
}

/* Fills each # of the pattern with a digit, from the right. Far quicker than printf(). */
static struct text spell(const char *pattern, uint64_t number, struct arena *arena)
{
    size_t size = strlen(pattern);
    char *spelled = ARENA_ARRAY(arena, char, size);
    for (size_t i = size; i-- > 0;) {
        spelled[i] = pattern[i];
        if (pattern[i] == '#') {
            spelled[i] = (char)('0' + number % 10);
            number /= 10;
        }
    }
    return (struct text){spelled, size};
}

static struct text birth_date(struct person person, struct arena *arena)
{
    int64_t day = person_choice(person, TRAIT_BIRTH, INT64_C(50) * 12 * 28);
    int64_t date = (1952 + day / 28 / 12) * 10000 + (1 + day / 28 % 12) * 100 + 1 + day % 28;
    return spell("####-##-##", (uint64_t)date, arena);
}

struct party person_party(struct person person, struct arena *arena)
{
    const char *first = person.is_shop ? PICK(person, TRAIT_GIVEN_NAME, trades)
                                       : PICK(person, TRAIT_GIVEN_NAME, given_names);
    struct text entity =
        spell("P####################", person.cast + (uint64_t)person.number, arena);
    return (struct party){
        .name = arena_format(arena, "%s %s", first, PICK(person, TRAIT_FAMILY_NAME, family_names)),
        .entity = entity,
        .entity_scheme = TEXT("EID"),
        .birth_date = birth_date(person, arena),
        .country = TEXT("ID"),
        .account = text_from(entity, 1),
        .account_scheme = TEXT("ACCT"),
        .agent = text_of(PICK(person, TRAIT_BANK, banks)),
    };
}

/* No town is as much as 10 degrees south. */
static struct text coordinate(struct person person, enum trait trait, int centre,
                              struct arena *arena)
{
    int value = centre - TOWN_RADIUS + (int)person_choice(person, trait, INT64_C(2) * TOWN_RADIUS);
    struct text digits = spell(value < 0 ? "-#.####" : "###.####", (uint64_t)abs(value), arena);
    while (digits.data[0] == '0' && digits.data[1] != '.')
        digits = text_from(digits, 1);
    return digits;
}

struct location person_location(struct person person, enum place place, struct arena *arena)
{
    struct town town = place == PLACE_HOME ? PICK(person, TRAIT_HOME, homes) : destinations[place];
    return (struct location){
        .latitude = coordinate(person, TRAIT_NORTHING, town.latitude, arena),
        .longitude = coordinate(person, TRAIT_EASTING, town.longitude, arena),
        .city = text_of(town.name),
    };
}
