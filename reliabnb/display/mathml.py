"""LaTeX as MathML, which browsers typeset with no script and no network."""

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

_CELL_STYLES = {
    "right": "text-align:right;text-align:-webkit-right;padding:.25em 0",
    "left": "text-align:left;text-align:-webkit-left;padding:.25em 0",
}


@lru_cache(maxsize=512)
def mathml(latex: str, *, block: bool = False) -> str:
    """The formula as a `<math>` element, or as escaped source if it cannot be converted."""
    source = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", latex)
    source = re.sub(r"\\\\\[\w+\]", r"\\\\", source).replace("{,}", r"\text{,}")
    try:
        tree = convert_to_element(source, display="block" if block else "inline")
    except Exception:  # the converter's errors share no base class
        return f"<code>{html.escape(latex)}</code>"
    for element in tree.iter():
        # The converter writes symbols as entities. Resolve them here, so that serialising
        # escapes whatever is markup in the text.
        element.text = element.text and html.unescape(element.text)
        element.attrib.pop("href", None)
        if element.tag == "mtable" and block:
            element.set("displaystyle", "true")
        if style := _CELL_STYLES.get(element.get("columnalign", "")):
            element.set("style", style)
    return tostring(tree, encoding="unicode", short_empty_elements=False)
