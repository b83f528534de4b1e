"""From a slider's move to the new picture on the screen, in JupyterLab in Chromium."""

import statistics
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from benchmarks.timing import row
from reliabnb.running.execution import KERNELSPEC
from tests import browser

CALCULATOR = "import reliabnb as rn\nrn.widgets.FeederCalculator(outages=20)"
INTERACT = """
import matplotlib.pyplot as plt
from ipywidgets import IntSlider, interact

@interact(outages=IntSlider(20, min=0, max=200))
def draw(outages):
    _, ax = plt.subplots(figsize=(6.2, 3.4))
    rn.plots.survival(rn.basic_indices(outages=outages, outage_hours=700.6), ax=ax)
    plt.show()
"""
# Press the slider's arrow key `presses` times, `gap` ms apart. Report when the picture last
# changed, counted from the last press.
MOVE = """
async (cell, [presses, gap, quiet]) => {
    const pause = ms => new Promise(done => setTimeout(done, ms));
    const handle = cell.querySelector('.noUi-handle');
    let shown = cell.querySelector('img').src, changed = 0, pressed = 0;
    const watch = new MutationObserver(async () => {
        const picture = cell.querySelector('img');
        if (picture && picture.src !== shown) {
            shown = picture.src;
            await picture.decode().catch(() => {});
            changed = performance.now();
        }
    });
    watch.observe(cell, {subtree: true, childList: true, attributes: true});
    for (let i = 0; i < presses; i++) {
        await pause(gap);
        pressed = performance.now();
        handle.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight', bubbles: true}));
    }
    while (changed < pressed || performance.now() - changed < quiet) await pause(20);
    watch.disconnect();
    return (changed - pressed) / 1000;
}
"""


def measure(cell: Any) -> tuple[float, float]:
    cell.locator("img").scroll_into_view_if_needed()
    single = statistics.median(cell.evaluate(MOVE, [1, 0, 200]) for _ in range(30))
    return single, statistics.median(cell.evaluate(MOVE, [40, 16, 1000]) for _ in range(3))


def main() -> None:
    if not browser.CHROMIUM:
        print("Redraw skipped: there is no chromium on the PATH.")
        return
    with tempfile.TemporaryDirectory() as name, browser.chromium() as chromium:
        (course := Path(name, "course")).mkdir()
        cells = [new_code_cell(CALCULATOR), new_code_cell(INTERACT)]
        nbformat.write(
            new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC}), course / "redraw.ipynb"
        )
        with browser.in_lab(chromium, Path(name), "redraw.ipynb") as page:
            page.locator(".widget-interact img").wait_for()
            ours, theirs = (
                measure(page.locator(kind)) for kind in (".rn-calculator", ".widget-interact")
            )
    row("Slider to redraw, feeder calculator", "`interact` with pyplot", ours[0], theirs[0])
    row(
        "… to the last picture after a drag of 40 steps",
        "`interact` with pyplot",
        ours[1],
        theirs[1],
    )
