"""`ot-slope new`."""

from pathlib import Path

from ot_slope.errors import StudyError, suggest


def command(model: str, file: Path | None = None, /) -> None:
    """Write a commented study to start from. It never overwrites a file.

    Parameters
    ----------
    model
        One of the models that `ot-slope list` names.
    file
        Where to write it; by default MODEL.toml in this folder.
    """
    from ot_slope.models import MODELS

    if (model := model.lower()) not in MODELS:
        raise StudyError(f"there is no model {model!r}; {suggest(model, MODELS)}")
    template = MODELS[model].template
    file = file or Path(f"{model}.toml")
    try:
        with file.open("xb") as stream:
            stream.write(template)
    except FileExistsError:
        advice = f"it exists already; name another file: ot-slope new {model} FILE"
        raise StudyError(advice, source=str(file)) from None
    except OSError as error:
        raise StudyError(f"cannot be written: {error.strerror}", source=str(file)) from None
    print(f"Wrote {file}. Edit it, then: ot-slope run {file}")
