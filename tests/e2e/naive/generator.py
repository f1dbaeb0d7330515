"""Seeded traffic that is dense in collisions. Every ID has its seed in it, so seeds never meet."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from random import Random

from naive.admission import FAILURES, PLACEHOLDERS
from naive.messages import RETURN, STATUS_REPORT, Form, Message, Party, References, Status, Transfer
from naive.verdicts import MAPS, PENDING_CODES, SHORT

LONG_HISTORY_EVERY = 200  # seeds
AMOUNTS = [Decimal(each) for each in ("0", "0.01", "20", "50", "50.00", "75.5", "100", "100")]
CODES = [
    *["ACCC"] * 9,
    "accc",
    "ACSC",
    "ACSP",
    *FAILURES,
    "rjct",
    *PENDING_CODES,
    "ACTC",
    "Done",
    "",
]
SENDERS = ["", "", "", "", "TARNGB22", "MOSSGB22"]


def traffic(seed: int) -> list[Message]:
    return Generator(seed).messages()


def spellings(seed: int) -> list[list[Party]]:
    """The ways to write each account. Neighbours in the list look alike, but are not the same."""
    digits = f"{seed:018}"
    iban = f"DE{98 - int(digits + '131400') % 97:02}{digits}"
    groups = [iban[start : start + 4] for start in range(0, len(iban), 4)]
    plain = Party(number=f"{seed}a", bic="TARNGB22")
    sorted_ = replace(plain, sort_code="401122")
    phone = Party(proxy=f"+62{seed}", bic="TARNGB22")
    return [
        [
            Party(iban=iban),
            Party(iban=iban.lower(), bic="TARNGB22"),
            *(Party(iban=space.join(groups), sort_code="401122") for space in " \u00a0\u202f"),
        ],
        [plain, replace(plain, bic="tarngb22xxx"), replace(plain, proxy=phone.proxy)],
        [replace(plain, number=f"{seed}A")],
        [replace(plain, scheme="BBAN")],
        [replace(plain, bic="MOSSGB22")],
        [sorted_, replace(sorted_, bic=""), replace(sorted_, bic="MOSSGB22")],
        [replace(sorted_, sort_code="401123")],
        [replace(plain, branch="0001")],
        [replace(plain, branch="0002")],
        [phone, replace(phone, number="NOTPROVIDED")],
        [Party(), *(Party(number=each, bic="TARNGB22") for each in PLACEHOLDERS)],
    ]


class Generator:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.random = random = Random(seed)
        is_long = seed % LONG_HISTORY_EVERY == 0
        self.count = random.randint(500, 800) if is_long else random.randint(5, 50)
        self.accounts = random.sample(spellings(seed), 2 if is_long else random.randint(2, 4))
        self.tenants = random.sample(list(MAPS), 1 if is_long or self.chance(0.9) else 2)
        # The odds differ from seed to seed, so that some are nearly tidy and some are a mess.
        self.reuse = random.choice([0.02, 0.1] if is_long else [0.05, 0.3, 0.7])
        self.disorder = random.choice([0, 0.05, 0.3])
        self.second = 0
        self.serial = 0
        self.ids: dict[str, list[str]] = {}
        self.transfers: list[tuple[Message, Transfer]] = []

    def chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def messages(self) -> list[Message]:
        made: list[Message] = []
        for _ in range(self.count):
            kinds = [self.transfer_message, self.retry, self.status_report, self.return_message]
            make = self.random.choices(kinds, [8, 1, 10, 2])[0] if self.transfers else kinds[0]
            early = self.random.randint(1, 6) if self.chance(self.disorder) else 0
            made.insert(max(len(made) - early, 0), make())
            if self.chance(0.05):
                made.append(self.random.choice(made))
        return made

    def id(self, kind: str, reuse: float) -> str:
        used = self.ids.setdefault(kind, [])
        if not (used and self.chance(reuse)):
            used.append(f"{self.seed}-{kind}{len(used)}")
            return used[-1]
        return self.random.choice(used[-4:])

    def message(self, family: str, transactions: Sequence[Transfer | Status]) -> Message:
        self.second += self.random.choice([0, 0, 1, 1, 2, 5, 10])
        skew = self.random.randint(-2 * SHORT, SHORT) if self.chance(self.disorder) else 0
        forms: list[Form] = ["xml", "json"]
        if len(transactions) == 1 and fits_flat_record(transactions[0]):
            forms += ["flat", "flat"]
        # The positions that a status on a whole message takes are Doria's own affair, so such a
        # status is resent, but never conflicts.
        is_whole = any(
            isinstance(each, Status) and each.references.names_only_message for each in transactions
        )
        return Message(
            self.random.choice(self.tenants),
            self.random.choice(SENDERS),
            self.id("g", 0) if is_whole else self.id("m", self.reuse / 4),
            self.second + skew,
            family,
            self.random.choice(forms),
            tuple(transactions),
        )

    def several(self) -> range:
        return range(self.random.choice([1, 1, 1, 1, 2, 3]))

    def party(self) -> Party:
        holder = f"{self.seed}-h{self.random.randint(1, 2)}" if self.chance(0.95) else ""
        return replace(self.random.choice(self.random.choice(self.accounts)), holder=holder)

    def transfer(self) -> Transfer:
        self.serial += 1
        references = References(
            self.id("u", self.reuse / 2) if self.chance(0.5) else "",
            self.id("e", self.reuse) if self.chance(0.85) else "NOTPROVIDED",
            self.id("t", self.reuse) if self.chance(0.6) else "",
            self.id("i", self.reuse) if self.chance(0.4) else "",
        )
        amount = self.random.choice(AMOUNTS)
        currency = "EUR" if self.chance(0.9) else "USD"
        return Transfer(self.serial, references, amount, currency, self.party(), self.party())

    def sent(self, transfers: list[Transfer]) -> Message:
        family = self.random.choice([*["pacs.008"] * 8, "pacs.003", "pacs.009"])
        message = self.message(family, transfers)
        self.transfers += [(message, each) for each in transfers]
        return message

    def transfer_message(self) -> Message:
        return self.sent([self.transfer() for _ in self.several()])

    def earlier(self) -> tuple[Message, Transfer]:
        return self.random.choice(self.transfers[-4:] if self.chance(0.8) else self.transfers)

    def retry(self) -> Message:
        """Or nearly one: it may lack a UETR, or differ in one of the things that must match."""
        _, original = self.earlier()
        fresh = self.transfer()
        choices = [
            *[original] * 6,
            replace(original, debtor=fresh.debtor),
            replace(original, creditor=fresh.creditor),
            replace(original, amount=fresh.amount),
            replace(original, currency=fresh.currency),
        ]
        return self.sent([replace(self.random.choice(choices), serial=fresh.serial)])

    def references(self, message: Message, transfer: Transfer) -> References:
        """Some of the transfer's, and now and then one of another's."""
        right = replace(transfer.references, message=message.id)
        other_message, other = self.earlier()
        wrong = replace(other.references, message=other_message.id)
        given = {
            name: getattr(wrong if self.chance(0.05) else right, name)
            for name in vars(right)
            if self.chance(0.8 if name == "end_to_end" else 0.4)
        }
        named = References(**given)
        return replace(named, message=message.id) if named.names_only_message else named

    def status_report(self) -> Message:
        if self.chance(0.15):
            ids = dict.fromkeys(self.earlier()[0].id for _ in self.several())
            codes = [code for code in CODES if code]
            statuses = [
                Status(References(message=each), self.random.choice(codes), is_group=True)
                for each in ids
            ]
        else:
            statuses = [
                Status(self.references(*self.earlier()), self.random.choice(CODES))
                for _ in self.several()
            ]
        return self.message(STATUS_REPORT, statuses)

    def return_message(self) -> Message:
        returns = []
        for _ in self.several():
            message, transfer = self.earlier()
            whole = transfer.amount
            amount = self.random.choice([None, whole, whole / 2, whole / 2, Decimal(30)])
            currency = "" if amount is None else transfer.currency
            references = self.references(message, transfer)
            returns.append(Status(references, amount=amount, currency=currency))
        return self.message(RETURN, returns)


def fits_flat_record(transaction: Transfer | Status) -> bool:
    """A flat status that names only a message is a group status."""
    return (
        isinstance(transaction, Transfer)
        or transaction.is_group
        or not transaction.references.names_only_message
    )
