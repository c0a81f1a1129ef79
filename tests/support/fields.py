"""Sections with random fields."""

from support.sections import soil

from ot_slope import Study


def field(mean, scale=(40, 4), cov=0.3, dist="lognormal"):
    """With no `scale`, one variable."""
    spatial = {"scale_of_fluctuation": list(scale)} if scale else {}
    return {"dist": dist, "mean": mean, "cov": cov, **spatial}


def cho(scale=(40, 4), **inputs):
    """Cho's undrained slope, on a circle near the critical one."""
    return {
        "type": "slope",
        "ground": [[0, 5], [10, 5], [20, 10], [30, 10]],
        "base": 0,
        "method": "bishop",
        "layers": [soil("clay", 20, field(23, scale), 0)],
        "surfaces": [{"name": "slip", "centre": [15, 14], "radius": 13.5}],
    } | inputs


def layered(kind, scale=(60, 12)):
    """Every key that can be a field, in two layers that share their friction."""
    weight = (lambda mean: field(mean, scale, 0.06)) if kind != "fem" else float
    upper = soil("upper", weight(18), field(8, scale), "phi", saturated_unit_weight=weight(20))
    lower = soil("lower", weight(19), field(12, scale), "phi", ru=0.2, top=[[0, 3.1], [30, 6.2]])
    model = cho(type=kind, water={"table": [[0, 4.4], [12, 4.9], [30, 8.3]]})
    model["seismic"] = field(0.15, None)
    if kind != "slope":
        del model["method"]
    if kind == "fem":
        upper, lower = (one | {"youngs_modulus": 2e4, "poisson": 0.3} for one in (upper, lower))
        model |= {"mesh_size": 4.0, "points": [{"name": "deep", "at": [16.1, 3.3]}]}
    return {
        "model": model | {"layers": [upper, lower]},
        "variables": {"phi": field(20, scale, 0.12)},
        "correlation": [{"between": ["phi", "upper.cohesion"], "rho": -0.4}],
    }


def study(document, methods=(), **analysis):
    """From a whole document, or its model."""
    document = document if "model" in document else {"model": document}
    return Study.from_dict(document | {"analysis": {"methods": list(methods), **analysis}})


def result(document, methods=(), **analysis):
    return study(document, methods, **analysis).run().to_dict()
