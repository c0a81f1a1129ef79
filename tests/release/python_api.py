"""The public names, as docs/python.md gives them, and how each may be called."""

import inspect

import ot_slope

_ALGORITHM = ("run", "getResult", "getEvent")
# The manual keeps these constructors internal.
_MADE_FOR_YOU = ("Study", "Result", "LimitState", "MethodResult")
_MEMBERS = {
    "Study": "from_dict from_function run title warnings limit_states fields",
    "Result": "ok warnings to_dict records importance_records sweep_records save write_report load",
    "LimitState": "name function distribution event",
    "MethodResult": """
        status message beta pf pf_interval pf_bounds member_shares importance design_point
        partial_factors other_design_points failures special_samples fs_mean fs_sd first_order
        total_order first_order_interval total_order_interval dominance ratio_to_fosm curve
        uncertain_means evaluations gradient_evaluations seconds warnings to_dict""",
    "fields": """
        nodes elements centroids names margins variables mean sd covariance factor_of_safety beta
        pf dominant""",
}
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def algorithms():
    return [name for name in ot_slope.__all__ if hasattr(getattr(ot_slope, name), "getResult")]


def owners(studies):
    """An object of each public kind, since a class does not show what its instances gain."""
    study = ot_slope.load(studies / "lone.toml")
    state = study.limit_states["sliding"]
    made = {name: getattr(ot_slope, name)(state.event) for name in algorithms()}
    made["FORM"].run()
    return made | {
        "ot_slope": ot_slope,
        "figures": ot_slope.figures,
        "Study": study,
        "Result": study.run(),
        "LimitState": state,
        "MethodResult": made["FORM"].getResult(),
        "fields": ot_slope.load(studies / "fem.toml").fields(),
    }


def public_names():
    members = {owner: names.split() for owner, names in _MEMBERS.items()}
    members |= dict.fromkeys(algorithms(), _ALGORITHM)
    members |= {"ot_slope": [*ot_slope.__all__, "__version__"], "figures": ot_slope.figures.__all__}
    return [f"{owner}.{name}" for owner, names in members.items() for name in names]


def usage_of(dotted, objects):
    """The ways in which a program may use this name. A compatible change only adds to them."""
    owner, name = dotted.split(".")
    value = getattr(objects[owner], name)
    if inspect.isclass(value) and issubclass(value, Exception):
        return {f"is caught as {c.__name__}" for c in value.__mro__ if c.__module__ == "builtins"}
    if name in _MADE_FOR_YOU:
        return {"is the class"} if isinstance(objects[name], value) else set()
    if not (inspect.isclass(value) or inspect.isroutine(value)):
        return {"is a value"}
    found = {"is called"}
    if inspect.isclass(getattr(value, "__self__", None)):
        found.add("is called on the class")
    for place, (key, parameter) in enumerate(inspect.signature(value).parameters.items()):
        kind = parameter.kind.name
        if kind in _POSITIONAL:
            found.add(f"takes {key} in place {place}")
        if kind in ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"):
            found.add(f"takes {key} by keyword")
        if parameter.default is not parameter.empty:
            found.add(f"has {key}={parameter.default!r}")
        elif not kind.startswith("VAR_"):
            found.add(f"needs {key}")
    return found
