"""Generated tables of shapes that the public sets lack. Each maker returns rows and their true clusters."""

import random
import uuid
from collections.abc import Callable, Iterator
from itertools import accumulate, islice

Row = dict[str, object]
Maker = Callable[["Dice"], Iterator[list[Row]]]

LATIN = [c + v + end for c in "bcdfghklmnprstvwz" for v in "aeiou" for end in ("", "", "n", "r", "l", "st")]
CYRILLIC = [c + v for c in "бвгджзклмнпрстфхч" for v in "аеиоуя"]
IDEOGRAPHS = [chr(0x4E00 + 7 * number) for number in range(900)]


class Dice(random.Random):
    """Draws made-up words, the common ones more often, and spoils them."""

    def vocabulary(
        self, size: int, syllables: list[str] = LATIN, lengths: tuple[int, int] = (2, 3)
    ) -> Callable[[], str]:
        words = ["".join(self.choices(syllables, k=self.randint(*lengths))) for _ in range(size)]
        weights = list(accumulate(1 / (rank + 3) for rank in range(size)))
        return lambda: self.choices(words, cum_weights=weights)[0]

    def digits(self, count: int) -> str:
        return "".join(self.choices("0123456789", k=count))

    def typo(self, text: str, rate: float) -> str:
        if self.random() >= rate or len(text) < 2:
            return text
        at, other = self.randrange(len(text) - 1), self.choice(text)
        middle = self.choice([text[at + 1], other + text[at + 1], text[at + 1] + text[at]])
        return text[:at] + middle + text[at + 2 :]

    def spoil(self, row: Row, typos: float, blanks: float) -> Row:
        return {
            name: None if self.random() < blanks else self.typo(str(cell), typos)
            for name, cell in row.items()
        }

    def some(self, words: list[str], share: float) -> str:
        return " ".join(word for word in words if self.random() < share)

    def copies(self, more: float) -> range:
        count = 1
        while self.random() < more:
            count += 1
        return range(count)


def people(dice: Dice, syllables: list[str] = LATIN, more: float = 0.4) -> Iterator[list[Row]]:
    """Households share a surname, an address and often a telephone."""
    first, last, street, town = (dice.vocabulary(size, syllables) for size in (600, 20_000, 5000, 300))
    while True:
        home = {"last": last(), "street": f"{dice.randint(1, 200)} {street()} road", "town": town()}
        phone = dice.digits(9)
        for _ in dice.copies(0.2):
            born = f"{dice.randint(1930, 2010)}-{dice.randint(1, 12):02}-{dice.randint(1, 28):02}"
            person: Row = {
                "first": first(),
                **home,
                "born": born,
                "phone": dice.choice([phone, dice.digits(9)]),
            }
            moved = {"street": f"{dice.randint(1, 200)} {street()} lane", "town": town()}
            yield [
                dice.spoil(person | moved if dice.random() < 0.1 else person, 0.15, 0.1)
                for _ in dice.copies(more)
            ]


def cluttered(dice: Dice) -> Iterator[list[Row]]:
    """People in Cyrillic, among columns that say nothing."""
    word = dice.vocabulary(400)
    for cluster in people(dice, CYRILLIC):
        yield [
            row
            | {"key": str(uuid.UUID(int=dice.getrandbits(128))), "shift": dice.choice("abc")}
            | {"note": " ".join(word() for _ in range(8)), "amount": round(dice.uniform(0, 500), 2)}
            for row in cluster
        ]


def products(dice: Dice) -> Iterator[list[Row]]:
    """Two shops list families of products, whose members differ in a model code and little else."""
    brand, kind, word = dice.vocabulary(40), dice.vocabulary(60), dice.vocabulary(1500)
    dashes = ["-", "", ""]
    while True:
        maker, series = brand(), "".join(dice.choices("ABCDKLMRSTXZ", k=3))
        traits, blurb = [kind(), *(word() for _ in range(4))], [word() for _ in range(20)]
        for _ in dice.copies(0.45):
            code, price, own = dice.digits(3), dice.lognormvariate(4.5, 1), [word(), word()]
            listings: list[Row] = [
                {
                    "title": f"{maker} {series}{dice.choice(dashes)}{code} {dice.some(traits + own, 0.7)}",
                    "text": dice.some(blurb + own, share) + " " + " ".join(word() for _ in range(5)),
                    "price": round(price * dice.uniform(0.85, 1.15), 2) if dice.random() < 0.6 else None,
                }
                for share in (0.8, 0.25)
            ]
            yield listings[: dice.choice([1, 2, 2, 2])]


def two_shops(dice: Dice) -> Iterator[list[Row]]:
    """The same, where each row names its shop and no shop lists a product twice."""
    for listings in products(dice):
        yield [row | {"source": shop} for row, shop in zip(listings, "ab", strict=False)]


def sizes(dice: Dice) -> Iterator[list[Row]]:
    """Two shops sell each product in several sizes."""
    brand, word = dice.vocabulary(40), dice.vocabulary(3000)
    while True:
        maker, name, unit = brand(), f"{word()} {word()}", dice.choice(["GB", "ml", "kg"])
        for size in dice.sample([2, 4, 8, 16, 32, 250, 500], dice.randint(1, 3)):
            titles = (
                f"{maker} {name} {size} {unit}",
                f"{dice.typo(name, 0.2)} {size}{unit.lower()} by {maker}",
            )
            listings: list[Row] = [{"title": titles[0], "source": "a"}, {"title": titles[1], "source": "b"}]
            yield dice.sample(listings, dice.choice([1, 2, 2]))


def measurements(dice: Dice) -> Iterator[list[Row]]:
    """Things that were measured once or several times, with no text at all."""
    while True:
        true = {name: dice.lognormvariate(3, 1) for name in ("length", "width", "depth", "mass")}
        yield [
            {name: round(size * dice.gauss(1, 0.004), 3) for name, size in true.items()}
            for _ in dice.copies(0.4)
        ]


def few_letters(dice: Dice) -> Iterator[list[Row]]:
    """Texts in which no single word is rare."""
    while True:
        row: Row = {name: "".join(dice.choices(IDEOGRAPHS[:30], k=12)) for name in ("name", "place")}
        yield [dice.spoil(row, 0.5, 0.02) for _ in dice.copies(0.4)]


def addresses(dice: Dice) -> Iterator[list[Row]]:
    """One line with abbreviations. Neighbours differ in the house number alone."""
    street, town = dice.vocabulary(3000), dice.vocabulary(30)
    while True:
        name, place, postcode = street(), town(), dice.digits(5)
        kind = dice.choice([("Street", "St."), ("Road", "Rd"), ("Avenue", "Ave")])
        for number in dice.sample(range(1, 300), len(dice.copies(0.75))):
            lines = (
                f"{number} {dice.typo(name, 0.2)} {dice.choice(kind)}, {dice.some([postcode, place], 0.85)}"
                for _ in dice.copies(0.4)
            )
            yield [{"address": line} for line in lines]


def companies(dice: Dice) -> Iterator[list[Row]]:
    """One short column, with common words and legal forms that come and go."""
    rare, trade = dice.vocabulary(100_000), dice.vocabulary(40)
    forms = ["Ltd", "Limited", "Inc.", "GmbH", "& Co", "Group", "", ""]
    while True:
        name, trades = " ".join(rare() for _ in range(dice.randint(1, 2))), [trade(), trade()]
        yield [
            {"name": f"{dice.typo(name, 0.25)} {dice.some(trades, 0.85)} {dice.choice(forms)}"}
            for _ in dice.copies(0.5)
        ]


def articles(dice: Dice) -> Iterator[list[Row]]:
    """One long text, retold with cuts and additions. Stories on one subject share their jargon."""
    word = dice.vocabulary(8000, lengths=(1, 3))
    subjects = [dice.vocabulary(60) for _ in range(25)]
    while True:
        jargon = dice.choice(subjects)
        story = [jargon() if dice.random() < 0.3 else word() for _ in range(dice.randint(30, 120))]
        yield [
            {"text": " ".join([dice.some(story, dice.uniform(0.4, 1)), *(word() for _ in range(25))])}
            for _ in dice.copies(0.55)
        ]


def chinese(dice: Dice) -> Iterator[list[Row]]:
    """Short names and addresses without spaces."""
    family, given = dice.vocabulary(80, IDEOGRAPHS, (1, 1)), dice.vocabulary(4000, IDEOGRAPHS, (1, 2))
    city, street = dice.vocabulary(25, IDEOGRAPHS, (2, 2)), dice.vocabulary(500, IDEOGRAPHS, (2, 3))
    while True:
        address = f"{city()}市{street()}路{dice.randint(1, 300)}号"
        person: Row = {"姓名": family() + given(), "地址": address, "电话": "13" + dice.digits(9)}
        yield [dice.spoil(person, 0.2, 0.12) for _ in dice.copies(0.45)]


def few_duplicates(dice: Dice) -> Iterator[list[Row]]:
    """A nearly clean list, where households outnumber duplicates."""
    return people(dice, more=0.04)


def no_duplicates(dice: Dice) -> Iterator[list[Row]]:
    """A clean list, with households."""
    return people(dice, more=0)


def gaps(dice: Dice) -> Iterator[list[Row]]:
    """People with a third of their cells missing."""
    for cluster in people(dice, more=0.5):
        yield [{name: cell for name, cell in row.items() if dice.random() < 0.75} for row in cluster]


def spellings(dice: Dice) -> Iterator[list[Row]]:
    """Job titles typed freely: few clusters, some of them large, with many identical rows."""
    word = dice.vocabulary(3000)
    while True:
        title = " ".join(word() for _ in range(dice.randint(1, 3)))
        yield [{"title": dice.typo(dice.typo(title, 0.5), 0.2)} for _ in dice.copies(0.96)]


def topics(dice: Dice) -> Iterator[list[Row]]:
    """No duplicates at all: short texts that are to be grouped by subject."""
    word = dice.vocabulary(3000)
    while True:
        jargon = dice.vocabulary(80)
        yield [
            {"text": " ".join(jargon() if dice.random() < 0.3 else word() for _ in range(20))}
            for _ in range(50)
        ]


def unrelated_halves(dice: Dice) -> Iterator[list[Row]]:
    """Two clusters, of which the text says nothing."""
    return unrelated_words(dice, 100)


def unrelated_words(dice: Dice, size: int = 30) -> Iterator[list[Row]]:
    """Large clusters, of which the text says nothing."""
    word = dice.vocabulary(3000)
    while True:
        yield [{"text": f"{word()} {word()} {word()}"} for _ in range(size)]


def unrelated_category(dice: Dice) -> Iterator[list[Row]]:
    """Large clusters, and only three different rows, which cut across them."""
    while True:
        yield [{"colour": dice.choice(["red", "green", "blue"])} for _ in range(30)]


MAKERS: dict[str, tuple[Maker, int]] = {
    "people": (people, 3000),
    "cluttered": (cluttered, 1000),
    "products": (products, 2000),
    "two_shops": (two_shops, 2000),
    "sizes": (sizes, 600),
    "measurements": (measurements, 300),
    "few_letters": (few_letters, 200),
    "addresses": (addresses, 1500),
    "companies": (companies, 2000),
    "articles": (articles, 800),
    "chinese": (chinese, 1500),
    "few_duplicates": (few_duplicates, 2000),
    "no_duplicates": (no_duplicates, 1000),
    "gaps": (gaps, 1500),
    "spellings": (spellings, 1500),
    "topics": (topics, 400),
    "unrelated_halves": (unrelated_halves, 200),
    "unrelated_words": (unrelated_words, 300),
    "unrelated_category": (unrelated_category, 300),
}


def made_up(name: str, seed: int = 0, count: int | None = None) -> tuple[list[Row], list[int]]:
    maker, usual_count = MAKERS[name]
    labelled = ((row, label) for label, cluster in enumerate(maker(Dice(seed))) for row in cluster)
    chosen = list(islice(labelled, count or usual_count))
    return [row for row, _ in chosen], [label for _, label in chosen]
