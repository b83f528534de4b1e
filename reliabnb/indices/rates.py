"""How well a count of events pins down their rate."""

from reliabnb._common import checks


def rate_interval(count: int, exposure: float, confidence: float = 0.9) -> tuple[float, float]:
    """The two-sided chi-square interval on a constant rate, in events per unit of `exposure`.

    For n events in a fixed time T, with a = (1 - confidence) / 2, it runs from
    χ²(a; 2n) / 2T to χ²(1 - a; 2n + 2) / 2T.
    """
    from scipy.special import gammainccinv, gammaincinv

    n, time = checks.whole(count, "count"), checks.positive(exposure, "exposure")
    tail = (1 - checks.confidence_level(confidence)) / 2
    return float(gammaincinv(n, tail)) / time if n else 0.0, float(gammainccinv(n + 1, tail)) / time
