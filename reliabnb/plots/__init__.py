"""One function a picture. Each takes a result and an optional `ax`, and returns the axes."""

from reliabnb.plots.adequacy import convergence, load_duration, outage_table, yearly_distribution
from reliabnb.plots.chains import history, state_diagram
from reliabnb.plots.charts import bars, columns, curves
from reliabnb.plots.feeders import feeder
from reliabnb.plots.lifetimes import survival
from reliabnb.plots.networks import network
from reliabnb.plots.structure import block_diagram, fault_tree

__all__ = [
    "bars",
    "block_diagram",
    "columns",
    "convergence",
    "curves",
    "fault_tree",
    "feeder",
    "history",
    "load_duration",
    "network",
    "outage_table",
    "state_diagram",
    "survival",
    "yearly_distribution",
]
