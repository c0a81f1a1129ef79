"""`ot-slope schema` as flat statements, which name none of its `$defs`."""

import json

from release.command import command


def study_keys():
    """{path: what it takes}. A model's keys lie under `model(TYPE)`."""
    schema = json.loads(command("schema")[1])
    found = {}

    def visit(node, path):
        if not isinstance(node, dict):
            return
        facts = found.setdefault(path, set())
        if "$ref" in node:
            target = schema["$defs"][node["$ref"].rpartition("/")[2]]
            # Given once, and not under each of the hundred keys that take one.
            if '"mean_cov"' in json.dumps(target) and '"$ref"' not in json.dumps(target):
                facts.add("distribution")
                visit(target, "(distribution)")
            else:
                visit(target, path)
        if "type" in node:
            facts.update([node["type"]] if isinstance(node["type"], str) else node["type"])
        if "number" in facts:
            facts.add("integer")
        facts.discard("null")  # TOML has none
        if node.get("default") is not None:
            facts.add(f"default {json.dumps(_as_float(node['default']))}")
        facts.update(f"word {word}" for word in _words(node, nested=False))
        for key, child in node.get("properties", {}).items():
            visit(child, inner := f"{path}.{key}".lstrip("."))
            if key not in node.get("required", ()):
                found.setdefault(inner, set()).add("optional")
        visit(node.get("additionalProperties"), f"{path}.*")
        for item in (node.get("items"), *node.get("prefixItems", ())):
            visit(item, f"{path}[]")
        for branch in (*node.get("anyOf", ()), *node.get("oneOf", ()), *node.get("allOf", ())):
            visit(branch, path)
        models = _words(node.get("if", {}).get("properties", {}).get("type", {}))
        for place in [f"{path}({model})" for model in models] or [path]:
            visit(node.get("then"), place)
        visit(node.get("else"), path)

    visit(schema, "")
    return found


def _words(node, nested=True):
    own = [node["const"]] if "const" in node else node.get("enum", [])
    return own + [word for branch in node.get("anyOf", ()) if nested for word in _words(branch)]


def _as_float(value):
    """0 and 0.0 are one default."""
    return float(value) if type(value) is int else value
