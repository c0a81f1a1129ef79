"""`ot-slope schema`."""


def command() -> None:
    """Print a JSON Schema of the study file, for editors."""
    from ot_slope.report.files import as_json
    from ot_slope.study.schema import study_schema

    print(as_json(study_schema()))
