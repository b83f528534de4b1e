"""The tables that can be read, and the headings that people give their columns."""

from reliabnb.records._headers import Field, Schema


def _field(name: str, kind: str, *patterns: str) -> Field:
    return Field(name, kind, patterns)


_ID = r"( name| id| no| number| code)?"
_EVENT = r"(outage|interruption|event|fault|failure|forced|total|interrupcao)"
_DATE, _TIME = r"(date|day|data|dat|fecha|datum)", r"(time|hora)"
_BEGAN = r"(start(ed)?|beg[aiu]n|off|out|trip(ped|ping)?|open(ed|ing)?|from|occurr(ed|ence)|failed|inicio)"
_ENDED = (
    r"(end(ed)?|on|in|restor(ed?|ation)|(re)?clos(ed?|ing|ure)|to|until|back|return(ed)?"
    r"|finish(ed)?|clear(ed|ance)|stop|fim|fin)"
)
_ABOUT = rf"({_EVENT}|at|and|supply|power|service)"


def _moment(name: str, side: str) -> list[Field]:
    """A moment may be one column, or a date column and a time column."""

    def made(*core: str) -> str:
        orders = dict.fromkeys([f" ({_ABOUT} )*".join(order) for order in (core, core[::-1])])
        return rf"({_ABOUT} )*({'|'.join(orders)})( {_ABOUT})*"

    both = rf"({_DATE} (and )?{_TIME}|timestamp)"
    vague = [[made(part)] if name == "start" else [] for part in (both, _DATE, _TIME)]
    return [
        _field(name, "time", made(side, both), made(side), *vague[0]),
        _field(f"{name}_date", "time", made(side, _DATE), *vague[1]),
        _field(f"{name}_time", "time", made(side, _TIME), *vague[2]),
    ]


_ASSET = _field(
    "asset",
    "name",
    rf"asset{_ID}",
    rf"(name |\d+ ?k ?v )?(feeder|alimentador){_ID}",
    rf"(circuit|line|unit|generator|transformer|equipment|component){_ID}",
    "name",
    rf"(substation|station){_ID}",
)
_HOW_MANY, _PEOPLE = r"(total )?(number |no |num |n |# )?", r"(customers?|consumers?|cust)"
_HIT = r"(affected|interrupted|impacted|lost|out|off|restored)"
_CUSTOMERS = _field(
    "customers",
    "count",
    rf"{_HOW_MANY}({_PEOPLE} {_HIT}|{_HIT} {_PEOPLE})|ci",
    rf"{_HOW_MANY}(customers|consumers|cust|clientes|consumidores)( served| no| count)?|customer count",
)
_LOAD = _field(
    "load_mw",
    "mw",
    r"(load|demand|power) (loss|lost|interrupted|affected|shed)|(lost|interrupted) load|(loss|lost)( load)?",
    r"(average|avg|mean) (load|demand)( demand)?",
    r"load|demand|mw|kw",
    r"(max|maximum|peak) (load|demand)( demand)?",
)
_COST = _field(
    "cost_per_kwh",
    "price",
    r"(interruption )?(cost|price|tariff|voll|iear)( (usd|eur|gbp|ngn|naira|n))?",
)
_CAPACITY = _field(
    "capacity_mw",
    "mw",
    r"((installed|rated|net|unit|nameplate|max|maximum) )?(capacity|size|rating)|p ?max",
    "mw|kw",
)
_REPAIR = _field(
    "repair_hours",
    "hours",
    r"mttr|(mean |average )?(repair|dead|down)( time| duration)?|mean time to repair",
    r"(outage )?duration|r",
)
_RATE = _field("failures_per_year", "rate", r"(failure|outage|fault) rate|failures|lambda")
_MTTF = _field("mttf_hours", "hours", r"mttf|mean time to failure")
_CHANCE = _field(
    "failure_probability",
    "share",
    r"(failure )?probability( failure)?|unavailability|q|for|forced outage rate",
)
_BUS = _field("bus", "name", rf"(bus|busbar|node){_ID}", r"load point|substation|station")
_FROM = _field("from_bus", "name", r"(from|sending|start)( bus| node| end)?|(bus|node) (from|1|a)")
_TO = _field("to_bus", "name", r"(to|receiving|end)( bus| node| end)?|(bus|node) (to|2|b)")
_BRANCH = _field("name", "text", rf"(branch|line|section|component|circuit){_ID}", "id")
_SWITCH = _field("switch_hours", "hours", r"switch(ing)?( time)?")
_FAILURE = (
    _RATE,
    _MTTF,
    _CHANCE,
    _REPAIR,
    _field("weibull_scale_hours", "hours"),
    _field("weibull_shape", "number"),
    _field("availability", "share", "reliability"),
)
_BY_LENGTH = (
    _field("length_km", "km", "length"),
    _field(
        "failures_per_km_year", "rate", r"(failures|faults|failure rate)( f)? per km( yr| year)?"
    ),
)
_DURATION = (
    rf"({_EVENT} )?(duration|duracao|duracion|down time)( {_EVENT})?",
    rf"({_EVENT} )?(hours|hrs|minutes|mins)( out| off| lost)?",
    r"(outage|repair|restoration) time (in )?(h|hours|min|mins|minutes)",
)


def _second(name: str, kind: str, *patterns: str) -> Field:
    """A field that takes a column only once every other field has had its pick."""
    return _field(name, kind, *["(?!)"] * 9, *patterns)


LOG = Schema(
    "outage log",
    (
        _ASSET,
        *_moment("start", _BEGAN),
        *_moment("end", _ENDED),
        _second("site", "name", rf"(substation|station|plant){_ID}"),
        _field("duration", "hours", *_DURATION),
        _second("duration_part", "hours", *_DURATION[:2]),
        _field("customers", "count", *(p.replace(" served|", "") for p in _CUSTOMERS.patterns)),
        _LOAD,
        _field(
            "energy_mwh",
            "mwh",
            r"energy( (loss|lost|not supplied|not served))?|(unserved|lost) energy|e?ens",
            "mwh( lost)?",
        ),
        _field(
            "cause",
            "text",
            rf"({_EVENT} )?(cause|reason|causa)( {_EVENT}| category| code)?",
            r"nature (fault|outage)|fault( type)?|event type",
        ),
        _field(
            "kind",
            "text",
            r"(outage|interruption) (type|kind|class)|(type|kind) (outage|interruption)|(dsc "
            r")?tipo( interrupcao)?",
            r"type|planned (per |or )?(forced|unplanned)|(forced|unplanned) (per |or )?planned",
        ),
        _field(
            "planned", "flag", r"(is )?(planned|scheduled)( outage| work)?( y per n| yes per no)?"
        ),
        _field(
            "capacity_lost_mw", "mw", r"derat(e|ed|ing)|capacity (lost|loss|reduction)|reduction"
        ),
        _field("capacity_lost_share", "share", r"(derat(e|ed|ing)|reduction) (%|percent)"),
        _field("event", "text", r"(event|incident|ticket) (id|no|number)", "outage id"),
        _field(
            "customer_id", "name", r"(customer|meter|account|premises?) (id|group|code)|customer"
        ),
        _field("operations", "count", r"(recloser |number )?operations"),
    ),
    (("start", "start_date", "start_time"), ("end", "end_date", "end_time", "duration")),
)

TOTALS = Schema(
    "summary",
    (
        _ASSET,
        _field("month", "text", r"months?|period|mes"),
        _field(
            "outages",
            "count",
            r"(number |no )?(outages|trips|faults|failures|interruptions)|(outage "
            r")?(count|frequency)( outage)?",
        ),
        _field("outage_hours", "hours", rf"({_EVENT} )?(durations?|hours|down time)"),
    ),
    (("month",),),
)

TABLES = {
    "assets": Schema("assets", (_ASSET, _CUSTOMERS, _LOAD, _COST, _CAPACITY), (("asset",),)),
    "units": Schema(
        "units",
        (
            _field("name", "text", rf"(unit|generator|gen){_ID}", rf"id|(plant|station){_ID}"),
            _field("bus", "name", rf"(bus|busbar|node){_ID}"),
            _CAPACITY,
            _field(
                "forced_outage_rate",
                "share",
                r"for|forced outage rate( for)?",
                r"e ?for ?d?|unavailability|outage rate",
            ),
            _field("availability", "share"),
            _field("count", "count", r"(number|no|num|#) units|units|quantity|qty"),
            _REPAIR,
            _MTTF,
            _field("derated_mw", "mw", r"derated( capacity| output)?"),
            _field("derated_probability", "share"),
            _field("derated_mw_2", "mw"),
            _field("derated_probability_2", "share"),
            _field(
                "maintenance_weeks", "number", r"(scheduled )?maintenance( weeks)?( per (yr|year))?"
            ),
        ),
        (("capacity_mw",), ("forced_outage_rate", "availability", "mttf_hours")),
    ),
    "load": Schema(
        "load",
        (
            _field(
                "time", "time", rf"{_DATE} (and )?{_TIME}|timestamp", r"interval (start|end)(ing)?"
            ),
            _field("time_date", "time", "date|data|fecha|datum"),
            _field("hour", "time", r"hour( ending| beginning)?|hora|he"),
            _field(
                "load_mw",
                "mw",
                r"(system |total |hourly |actual )?(load|demand|carga|demanda)",
                "mw|kw|power",
            ),
            _field(
                "renewable_mw",
                "mw",
                r"renewables?( output| generation)?",
                r"wind( output| generation| power)?",
            ),
            _field("solar_mw", "mw", r"(solar|pv|solar pv)( output| generation| power)?"),
        ),
        (("load_mw",),),
    ),
    "branches": Schema(
        "branches",
        (
            _BRANCH,
            _FROM,
            _TO,
            *_FAILURE,
            *_BY_LENGTH,
            _field("one_way", "flag", "directed|unidirectional"),
        ),
        (
            ("from_bus",),
            ("to_bus",),
            (
                "failures_per_year",
                "mttf_hours",
                "failure_probability",
                "weibull_scale_hours",
                "availability",
                "failures_per_km_year",
            ),
        ),
    ),
    "sources": Schema(
        "sources",
        (_field("name", "text", rf"(source|unit|generator){_ID}"), _BUS, *_FAILURE),
        (("bus",),),
    ),
    "lines": Schema(
        "lines",
        (
            _BRANCH,
            _FROM,
            _TO,
            _field("reactance_pu", "number", r"(x|reactance)( pu| p u)?( 100 ?mva)?"),
            _field("rating_mw", "mw", r"(continuous )?rating|capacity|limit"),
            _RATE,
            _REPAIR,
        ),
        (
            ("from_bus",),
            ("to_bus",),
            ("reactance_pu",),
            ("rating_mw",),
            ("failures_per_year",),
            ("repair_hours",),
        ),
    ),
    "buses": Schema(
        "buses",
        (_BUS, _field("peak_load_mw", "mw", r"(peak )?(load|demand)|peak"), _COST),
        (("bus",), ("peak_load_mw",)),
    ),
    "sections": Schema(
        "sections",
        (
            _BRANCH,
            _FROM,
            _TO,
            _RATE,
            *_BY_LENGTH,
            _REPAIR,
            _field("device", "text", r"protection|protective device"),
            _field(
                "device_success", "share", r"(device|fuse) (success|reliability)( probability)?"
            ),
            _SWITCH,
            _field("transformer_failures_per_year", "rate", r"transformer (failures|failure rate)"),
            _field("transformer_repair_hours", "hours", r"transformer repair( time)?"),
            _field("transformer_replace_hours", "hours", r"transformer replace(ment)?( time)?"),
        ),
        (
            ("from_bus",),
            ("to_bus",),
            ("failures_per_year", "failures_per_km_year"),
            ("repair_hours",),
        ),
    ),
    "load points": Schema(
        "load points",
        (
            _BUS,
            _CUSTOMERS,
            _field("average_mw", "mw", r"(average|avg|mean)( load| demand)?", r"load|demand"),
        ),
        (("bus",), ("customers",)),
    ),
    "ties": Schema(
        "ties",
        (_FROM, _TO, _SWITCH, _field("transfer_probability", "share", r"(success )?probability")),
        (("from_bus",), ("to_bus",), ("switch_hours",)),
    ),
}
