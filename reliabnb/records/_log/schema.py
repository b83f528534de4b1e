"""The columns of an outage log, and the headings that people give them."""

from reliabnb.records.cells.headings import Field, Schema
from reliabnb.records.headings import (
    ASSET,
    DATE,
    EVENT,
    HIT,
    HOW_MANY,
    ID,
    LOAD,
    PEOPLE,
    TIME,
    field,
    word,
)

START, END = ("start", "start_date", "start_time"), ("end", "end_date", "end_time")

# Words for a time that is about the record, or is only a forecast, and so is no start or end.
BOOKKEEPING = (
    r"updated?|report(ed|ing)?|creat\w+|publi\w+|modif\w+|revis\w+|notif\w+|submit\w*|issued|"
    r"est|estim\w+|expected|forecast|etr|eta|etor|amend\w*|snapshot|month|geracao"
)

_BEGAN = r"(start(ed)?|beg[aiu]n|off|out|trip(ped|ping)?|open(ed|ing)?|from|occurr(ed|ence)|failed|inicio)"
_ENDED = (
    r"(end(ed)?|on|in|restor(ed?|ation)|(re)?clos(ed?|ing|ure)|to|until|back|return(ed)?"
    r"|finish(ed)?|clear(ed|ance)|stop|fim|fin)"
)
_ABOUT = rf"({EVENT}|actual|at|and|supply|power|service)"
_DURATION = (
    rf"({EVENT} )?(duration|duracao|duracion|down time)( {EVENT})?",
    rf"({EVENT} )?(hours|hrs|minutes|mins)( out| off| lost)?",
    r"(outage|repair|restoration) time (in )?(h|hours|min|mins|minutes)",
)


BARE = rf"({_ABOUT} )*({DATE}( and)? ?{TIME}|timestamp|{DATE}|{TIME})( {_ABOUT})*"  # says neither


def _moment(name: str, side: str, hint: str) -> list[Field]:
    """A moment may be one column, or a date column and a time column."""

    def made(*core: str) -> str:
        orders = dict.fromkeys([f" ({_ABOUT} )*".join(order) for order in (core, core[::-1])])
        return rf"({_ABOUT} )*({'|'.join(orders)})( {_ABOUT})*"

    both = rf"({DATE} (and )?{TIME}|timestamp)"
    patterns = {
        name: [made(side, both), made(side)],
        f"{name}_date": [made(side, DATE)],
        f"{name}_time": [made(side, TIME), made(side, "hour")],
    }
    for each in patterns.values():  # what was intended counts only if nothing says what happened
        each += [f"(scheduled|planned) {pattern}" for pattern in each]
    if name == "start":  # a bare "Date" or "Time" is the start's
        for each, bare in zip(patterns.values(), (both, DATE, TIME), strict=True):
            each.append(made(bare))
    hints = [
        word(hint, but_not=f"{BOOKKEEPING}|date(?! time)|(?<!date )time"),
        word(hint, but_not=f"{BOOKKEEPING}|time"),
        word(hint, but_not=f"{BOOKKEEPING}|(?<!date )date(?! time)"),
    ]
    return [
        field(key, "time", *each, hint=hint)
        for (key, each), hint in zip(patterns.items(), hints, strict=True)
    ]


LOG = Schema(
    "outage log",
    (
        ASSET,
        *_moment("start", _BEGAN, r"start\w*|begin\w*|began|debut|inicio|inizio|de ?energi[sz]\w+"),
        *_moment("end", _ENDED, r"end|ende|einde?|restor\w+|fin|fim|fine|re ?energi[sz]\w+"),
        field(
            "site",
            "name",
            rf"(substation|station|plant|facility){ID}",
            hint=word("substation|subestacao|subestacion"),
            second=True,
        ),
        field(
            "duration",
            "hours",
            *_DURATION,
            hint=word("duration|dauer|duree|duur", but_not=f"{BOOKKEEPING}|customers?|cust"),
        ),
        field("duration_part", "hours", *_DURATION[:2], second=True),
        field(
            "customers",
            "count",
            rf"{HOW_MANY}({PEOPLE} {HIT}|{HIT} {PEOPLE})|ci",
            rf"{HOW_MANY}(customers|consumers|cust|clientes|consumidores)( no| count)?"
            r"|customer count|num unidade consumidora",
            hint=word(rf"{PEOPLE}\b.*\b{HIT}|{HIT}\b.*\b{PEOPLE}", but_not="served|duration"),
        ),
        field(
            "customer_hours",
            "hours",
            rf"(total )?{PEOPLE} (interruption )?(minutes?|mins?|hours?|hrs?)( {HIT}| interruption)*",
            r"cmi|cml|chi",
        ),
        LOAD,
        field(
            "energy_mwh",
            "mwh",
            r"energy( (loss|lost|not supplied|not served))?|(unserved|lost) energy|e?ens",
            "mwh( lost)?",
        ),
        field(
            "cause",
            "text",
            rf"({EVENT} )?(cause|reason|causa)( {EVENT}| category| code)?",
            r"nature (fault|outage|work)|fault( type)?|event type",
            hint=word("cause|reason|causa|fato gerador|ursache|oorzaak", but_not="cancel\\w*"),
        ),
        field(
            "kind",
            "text",
            r"(outage|interruption|unavailability) (type|kind|class)|(dsc )?tipo( interrupcao)?"
            r"|(type|kind) (outage|interruption|unavailability)",
            r"type|planned (per |or )?(forced|unplanned)|(forced|unplanned) (per |or )?planned",
        ),
        field(
            "planned", "flag", r"(is )?(planned|scheduled)( outage| work)?( y per n| yes per no)?"
        ),
        field("forced", "flag", r"(is )?(unplanned|unscheduled|forced|emergency)( y per n)?"),
        field("status", "text", rf"(({EVENT}|message|request|record|doc|approval) )?status"),
        field("cancelled", "flag", r"(is )?(cancell?ed|withdrawn|void(ed)?|deleted)"),
        field(
            "capacity_lost_mw",
            "mw",
            r"derat(e|ed|ing)( amount)?|capacity (lost|loss|reduction)|reduction",
            r"(unavailable|unavail|curtailed|curtailment|offline)( capacity| power| quantity)?"
            r"|(lost|outage) capacity|capacity (unavailable|offline|out)"
            r"|(outage|energy lost) [mk]w|[mk]w out",
        ),
        field("capacity_lost_share", "share", r"(derat(e|ed|ing)|reduction) (%|percent)"),
        field(
            "available_mw",
            "mw",
            r"(net |gross )?(available|avail|remaining) (capacity|cap|power|quantity|qty|[mk]w)"
            r"|(capacity|[mk]w) (available|remaining)|nac",
        ),
        field(
            "capacity_mw",
            "mw",
            r"((installed|rated|nameplate|nominal|normal|net|max|maximum|unit) )+(capacity|power)"
            r"|(resource )?p ?max|installed [mk]w|capacity",
        ),
        field(
            "event",
            "text",
            r"(event|incident|ticket) (id|no|number)",
            r"(outage|message) id|(outage )?mrid",
        ),
        field("revision", "number", r"(revision|version)( number| no)?"),
        field(
            "customer_id", "name", r"(customer|meter|account|premises?) (id|group|code)|customer"
        ),
        field("operations", "count", r"(recloser |number )?operations"),
    ),
    (START, (*END, "duration", "customer_hours")),
)
