"""Run the course's notebooks and store their outputs: `python -m reliabnb.running._refresh [NAME...]`."""

import sys

import nbformat

from reliabnb._common.whole_files import write_draft
from reliabnb.running.catalog import APP, find
from reliabnb.running.execution import execute
from reliabnb.running.record import METADATA_KEY


def main(names: list[str]) -> int:
    status = 0
    for lesson in (lesson for name in names or ["all", str(APP)] for lesson in find(name)):
        notebook, failure = execute(lesson.read(), {}, 600)
        print(f"{lesson.name}: {failure or 'refreshed'}")
        if failure:
            status = 1
            continue
        for cell in notebook.cells:
            for output in cell.get("outputs", ()):
                output.get("metadata", {}).pop(METADATA_KEY, None)  # last digits vary by machine
        draft = lesson.path.with_name(f".{lesson.path.name}.partial")
        write_draft(draft, f"{nbformat.writes(notebook)}\n".encode(), lesson.path)
        draft.replace(lesson.path)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
