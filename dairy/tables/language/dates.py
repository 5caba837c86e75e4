"""Dates and weekdays in text."""

import datetime
import re
from enum import Enum
from functools import lru_cache

from dairy.tables.language.words import unaccented

_TIME_OF_DAY = r"(?:[ t]+\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m| ?z| utc|[+-]\d\d:?\d\d)?)"
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)(?:\2 ?(\d{1,4}))?(\.?)")
_MONTHS = (
    "january januar janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAYS = (
    "monday montag lundi lunes lunedi maandag",
    "tuesday dienstag mardi martes martedi dinsdag",
    "wednesday weds mittwoch mercredi miercoles mercoledi woensdag",
    "thursday donnerstag jeudi jueves giovedi donderdag",
    "friday freitag vendredi viernes venerdi vrijdag",
    "saturday samstag samedi sabado sabato zaterdag",
    "sunday sonntag dimanche domingo domenica zondag",
)
_LONGEST = 60


class Weekday(Enum):
    """A day that comes back every week. The values are those of `datetime.date.weekday`."""

    MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = range(7)

    def __str__(self) -> str:
        return self.name.title()


def _abbreviated(word: str, names: tuple[str, ...], shortest: int) -> int | None:
    """The position of the one entry that has a name which begins with `word`."""
    found = [at for at, entry in enumerate(names) if f" {word}" in f" {entry}"]
    return found[0] if len(found) == 1 and len(word) >= shortest and word.isalpha() else None


def is_in_utc(text: str) -> bool:
    """Whether a date has a time of day in UTC, so that the local date may be another."""
    return bool(re.search(r"(?i):\d\d(?:\.\d+)? ?(?:z|utc|\+00:?00)$", text[:_LONGEST]))


def weekday(text: str) -> Weekday | None:
    """The weekday that a text such as `Sun` or `Mondays` names."""
    word = unaccented(text[:_LONGEST]).rstrip(".")
    found = _abbreviated(word.removesuffix("s") if word.endswith("days") else word, _WEEKDAYS, 2)
    return None if found is None else Weekday(found)


@lru_cache(maxsize=4096)
def dates(text: str, near: datetime.date | None = None) -> dict[bool, datetime.date]:
    """The date that a text means with the day first (True) and with the month first (False).

    A date without a year is read only if there is one that it is `near`.
    """
    text = re.sub(f"{_TIME_OF_DAY}$", "", " ".join(unaccented(text[:_LONGEST]).split()))
    first, _, rest = text.partition(" ")
    if re.fullmatch(r"[a-z]+\.?,?", first) and _abbreviated(first.strip(".,"), _WEEKDAYS, 2) is not None:
        return _named(text, near) or _numeric(rest, near) or _named(rest, near)  # `Mar` may be either.
    return _numeric(text, near) or _named(text, near)


def _numeric(text: str, near: datetime.date | None) -> dict[bool, datetime.date]:
    if re.fullmatch(r"(?:19|20)\d{6}", text):
        return _either_way(text[:4], text[4:6], text[6:], near)
    if not (found := _NUMERIC.fullmatch(text)):
        return {}
    first, mark, second, third, last_point = found.groups()
    if len(first) == 4:
        return _either_way(first, second, third, near) if third else {}
    if mark == ".":  # No country puts the month first between points, and 12.01 alone is a number.
        return _either_way(third, second, first, near) if third or last_point else {}
    found_dates = {True: _date(third, second, first, near), False: _date(third, first, second, near)}
    return {day_first: date for day_first, date in found_dates.items() if date}


def _named(text: str, near: datetime.date | None) -> dict[bool, datetime.date]:
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of)\b", "", text))
    numbers = [word for word in words if word.isdecimal()]
    months = [_abbreviated(word, _MONTHS, 3) for word in words if not word.isdecimal()]
    if len(months) != 1 or months[0] is None or len(numbers) not in (1, 2):
        return {}
    day, *year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _either_way(year[0] if year else None, str(months[0] + 1), day, near)


def _either_way(
    year: str | None, month: str, day: str, near: datetime.date | None
) -> dict[bool, datetime.date]:
    date = _date(year, month, day, near)
    return dict.fromkeys((True, False), date) if date else {}


def _date(year: str | None, month: str, day: str, near: datetime.date | None) -> datetime.date | None:
    if year is None and near:
        around = (_date(str(near.year + step), month, day, None) for step in (0, 1, -1))
        return min(filter(None, around), key=lambda date: abs(date - near), default=None)
    try:
        if year and len(year) in (2, 4):
            return datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except (ValueError, OverflowError):
        pass
    return None
