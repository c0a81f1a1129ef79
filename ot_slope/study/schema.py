"""A JSON Schema of the study file for editors, made from the tables that read it."""

import re
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.hazard import HazardCurve
from ot_slope.inputs.measured import Measurements
from ot_slope.inputs.quantity import A_DISTRIBUTION
from ot_slope.inputs.table import OTHER_SPELLINGS, Table
from ot_slope.models import MODELS, every_method
from ot_slope.study.document import Document


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and words are taken in any letter case."""

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        found = super().default_schema(schema)
        return {key: value for key, value in found.items() if value is not None}

    def literal_schema(self, schema: Any) -> dict[str, Any]:
        return _any_case(schema["expected"])

    def function_plain_schema(self, schema: Any) -> dict[str, Any]:
        return {}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_fields_schema(self, schema: Any) -> dict[str, Any]:
        found = super().model_fields_schema(schema)
        keys = found["properties"]
        keys |= {other: keys[key] for other, key in OTHER_SPELLINGS.items() if key in keys}
        return found


def study_schema() -> dict[str, Any]:
    """It knows keys, types and ranges; `ot-slope check` also knows how they go together."""
    tables = {name: MODELS[name].model.table for name in MODELS}
    kinds: list[type[Table]] = [Document, Distribution, Measurements, HazardCurve, *tables.values()]
    _, found = models_json_schema([(k, "validation") for k in kinds], schema_generator=_ForToml)
    definitions = found["$defs"]
    _, others = models_json_schema(
        [(k, "validation") for k in kinds[:4]], schema_generator=_ForToml
    )
    for name in definitions.keys() - others["$defs"].keys() - {"LineFile"}:
        definitions[name] = _or_arithmetic(definitions[name])
    document = definitions.pop("Document")
    _allow_files(definitions)
    for table in tables.values():
        definitions[table.__name__]["properties"]["type"] = {"type": "string"}
    document["properties"]["model"] = {
        "type": "object",
        "required": ["type"],
        "properties": {"type": _any_case(list(MODELS))},
        "allOf": [
            {
                "if": {"properties": {"type": _any_case([name])}, "required": ["type"]},
                "then": {"$ref": f"#/$defs/{table.__name__}"},
            }
            for name, table in tables.items()
        ],
    }
    shared = {"anyOf": [{"type": "number"}, A_DISTRIBUTION, {"type": "string"}]}
    document["properties"]["variables"]["additionalProperties"] = shared
    definitions["Analysis"]["properties"]["methods"]["items"] = _any_case(list(every_method()))
    heading = {"$schema": GenerateJsonSchema.schema_dialect, "title": "An ot-slope study"}
    return _linked(document | heading | {"$defs": definitions})


def _or_arithmetic(part: Any) -> Any:
    """A model's numbers may be arithmetic over parameters."""
    if isinstance(part, dict):
        found = {key: _or_arithmetic(value) for key, value in part.items()}
        return found | ({"type": ["number", "string"]} if part.get("type") == "number" else {})
    return [_or_arithmetic(item) for item in part] if isinstance(part, list) else part


def _allow_files(definitions: dict[str, Any]) -> None:
    """A distribution may name a file, beside any keys of its own."""
    written = definitions["Distribution"]
    keys = written["properties"]
    measured, curve = definitions.pop("Measurements"), definitions.pop("HazardCurve")
    from_data = {key: {"anyOf": [keys[key], _any_case(["data"])]} for key in ("mean_cov", "tests")}
    measured["properties"] = keys | measured["properties"] | from_data
    curve["properties"] = keys | curve["properties"]
    is_curve = {"properties": {"dist": _any_case(["table"])}, "required": ["dist"]}
    definitions["Distribution"] = {
        "type": "object",
        "if": {"required": ["file"]},
        "then": {"if": is_curve, "then": curve, "else": measured},
        "else": written,
    }


def _any_case(words: list[str]) -> dict[str, Any]:
    """The enum is for an editor to offer, and the pattern for it to accept."""
    either = [re.sub("[a-z]", lambda c: f"[{c[0]}{c[0].upper()}]", word) for word in words]
    return {"anyOf": [{"enum": words}, {"type": "string", "pattern": f"^({'|'.join(either)})$"}]}


def _linked(part: Any) -> Any:
    if part == A_DISTRIBUTION:
        return {"$ref": "#/$defs/Distribution"}
    if isinstance(part, dict):
        return {key: _linked(value) for key, value in part.items()}
    return [_linked(item) for item in part] if isinstance(part, list) else part
