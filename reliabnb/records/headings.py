"""Fields that several kinds of table share, and the headings that people give them."""

from reliabnb.records.cells.headings import Field


def field(name: str, kind: str, *patterns: str, hint: str = "", **flags: bool) -> Field:
    return Field(name, kind, patterns, hint, **flags)


def word(wanted: str, but_not: str = "") -> str:
    """A hint: a heading that has one of some words in it, and none of some others."""
    unwanted = ""
    if but_not:
        unwanted = rf"(?!.*\b(?:{but_not})\b)"
    return rf"^{unwanted}.*\b(?:{wanted})\b"


ID = r"( name| id| no| number| code)?"
EVENT = r"(outage|interruption|event|fault|failure|forced|total|interrupcao)"
DATE, TIME = r"(date|day|data|dat|fecha|datum)", r"(time|hora)"
HOW_MANY, PEOPLE = r"(total )?(number |no |num |n |# )?", r"(customers?|consumers?|cust)"
HIT = r"(affected|interrupted|impacted|lost|out|off|restored)"

ASSET = field(
    "asset",
    "name",
    rf"asset{ID}",
    rf"(name |\d+ ?k ?v )?(feeder|alimentador){ID}",
    rf"(circuit|line|unit|generator|transformer|equipment|component){ID}",
    rf"(gen|generation|generating|production|affected|bm) unit{ID}|duid|bmu{ID}|gen uid",
    rf"name|(facility|resource|element){ID}",
    rf"(substation|station|plant|power (plant|station)){ID}",
    hint=word(
        "feeder|circuit|unit|asset|generator|facility|resource|equipment|alimentador|line",
        but_not="type|kind|class|category|fuel|status|owner|voltage|length|capacity|customers|"
        "count|business|measure|measurement|level|cause|failure",
    ),
)
CUSTOMERS = field(
    "customers",
    "count",
    rf"{HOW_MANY}({PEOPLE} {HIT}|{HIT} {PEOPLE})|ci",
    rf"{HOW_MANY}(customers|consumers|cust|clientes|consumidores)( served| no| count)?|customer count",
)
LOAD = field(
    "load_mw",
    "mw",
    r"(load|demand|power) (loss|lost|interrupted|affected|shed)|(lost|interrupted) load|(loss|lost)( load)?",
    r"(average|avg|mean) (load|demand)( demand)?",
    r"load|demand|mw|kw",
    r"(max|maximum|peak) (load|demand)( demand)?",
)
COST = field(
    "cost_per_kwh",
    "price",
    r"(interruption )?(cost|price|tariff|voll|iear)( (usd|eur|gbp|ngn|naira|n))?",
)
CAPACITY = field(
    "capacity_mw",
    "mw",
    r"((installed|rated|net|unit|nameplate|nominal|max|maximum) )*(capacity|size|rating)|p ?max",
    r"mw|kw|p nom|cap|(maximum|max|rated|installed) (power|output)",
    hint=word("capacity|cap", but_not="factor|min|minimum|cost|storage|energy|derated|credit"),
)
MONTH = field("month", "text", r"months?|period|mes")
OUTAGES = field(
    "outages",
    "count",
    r"(number |no )?(outages|trips|faults|failures|interruptions)",
    r"(outage )?(count|frequency)( outage)?",
)
OUTAGE_HOURS = field("outage_hours", "hours", rf"({EVENT} )?(durations?|hours|down time)")
