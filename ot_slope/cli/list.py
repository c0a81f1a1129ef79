"""`ot-slope list`."""

import textwrap


def command() -> None:
    """List the bundled studies, the models and the methods."""
    from ot_slope.methods import METHODS
    from ot_slope.models import MODELS
    from ot_slope.study.reading import bundled_studies, read_study

    methods = {name: method.summary for name, method in METHODS.items()}
    for model in MODELS:
        methods |= {name: f"{m.summary} ({model})" for name, m in MODELS[model].own_methods.items()}
    sections = {
        "Bundled studies": {n: read_study(p)[1]["title"] for n, p in bundled_studies().items()},
        "Models": {name: folder.summary for name, folder in MODELS.items()},
        "Methods": methods,
    }
    width = max(len(name) for rows in sections.values() for name in rows)
    wrapper = textwrap.TextWrapper(80, subsequent_indent=" " * (width + 4))
    blocks = (
        [title, *(wrapper.fill(f"  {name:{width}}  {text}") for name, text in rows.items())]
        for title, rows in sections.items()
    )
    print("\n\n".join(map("\n".join, blocks)))
