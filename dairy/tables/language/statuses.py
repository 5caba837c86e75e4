"""What the status or type of an order, or of a lot of stock, says about it."""

from enum import StrEnum
from functools import lru_cache

from dairy.tables.language.phrases import mentions
from dairy.tables.language.words import words_of


class Status(StrEnum):
    """The values are worded as reasons."""

    OPEN = "open"
    FORECAST = "a forecast"
    CANCELLED = "cancelled"
    QUOTE = "a quote"
    RETURN = "a return"
    BLOCKED = "blocked"
    UNKNOWN = "unknown"


# The whole text is one of these. OR and TA are SAP's standard order.
_OPEN = (
    "open|confirmed|released|new|active|approved|firm|standard|normal|regular|sales|submitted sales? order?, "
    "order, product, or|ta, backorder, not delivered, to delivery, to delivery and bill, "
    "available|unrestricted|free|good use? stock?, ok|passed|accepted|frei|freigegeben"
)
# The text contains one of these, and none of the words that take it back.
_OTHERS = {
    Status.CANCELLED: "cancelled",
    Status.QUOTE: "quote",
    Status.RETURN: "return, credit memo|note",
    Status.FORECAST: "forecast",
    Status.BLOCKED: "blocked|quarantine|hold|held|inspection|restricted|damaged|failed|recalled",
}
_NEGATIONS = {"not", "nicht", "non", "nothing", "partly", "partially", "partial", "part", "teilweise"}
_LIFTED = {"released", "passed", "lifted", "confirmed", "accepted"}
_NO = {"no", "n", "false", "0", "0.0", "nein", "non", "nee", "falsch", "faux", "-"}


@lru_cache(maxsize=1024)
def status_of(text: str) -> Status:
    if mentions(text, _OPEN, only=True):
        return Status.OPEN
    words = words_of(text)
    for status, phrases in _OTHERS.items() if _NEGATIONS.isdisjoint(words) else ():
        if mentions(text, phrases) and (status is Status.CANCELLED or _LIFTED.isdisjoint(words)):
            return status
    return Status.UNKNOWN


def says_no(cell: object) -> bool:
    return str(cell).casefold() in _NO
