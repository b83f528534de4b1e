"""How well a count of events pins down their rate."""

from reliabnb._common import checks


def rate_interval(count: int, exposure: float, confidence: float = 0.9) -> tuple[float, float]:
    """The two-sided chi-square interval on a constant rate.

    For n events in a fixed time T, with a = (1 - confidence) / 2, it runs from
    χ²(a; 2n) / 2T to χ²(1 - a; 2n + 2) / 2T.

    Parameters
    ----------
    count : int
        n, the events seen.
    exposure : float
        T, the time observed, in any unit.
    confidence : float
        The level of the interval, between 0 and 1.

    Returns
    -------
    low, high : float
        Events for each unit of `exposure`.

    Examples
    --------
    No failure in ten years leaves room for one every three or four:

    >>> low, high = rn.rate_interval(0, exposure=10)
    >>> low, round(high, 2)
    (0.0, 0.3)
    """
    from scipy.special import gammainccinv, gammaincinv

    n, time = checks.whole(count, "count"), checks.positive(exposure, "exposure")
    tail = (1 - checks.confidence_level(confidence)) / 2
    # Half of the chi-square quantile with 2n degrees of freedom is the gamma quantile of shape n.
    high = float(gammainccinv(n + 1, tail)) / time
    if n == 0:
        return 0.0, high
    return float(gammaincinv(n, tail)) / time, high
