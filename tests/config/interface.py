"""What a program may rely on in one version: Python names, routes, JSON keys, flags, tasks and tables.

`python -m tests.config.release` stores this version's beside its desk. This file imports only what every release has,
so it can also be run in an old checkout: `python interface.py > interface.json`.
"""

import argparse
import ast
import contextlib
import io
import json
import os
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

PACKAGES = ("accounts", "config", "margin", "rates", "tabular")
PORTFOLIO = """account,account_type,kind,class,underlying,quantity,strike,expiry,price,underlying_price,margin_rate
A,client,call,currency,USD,-600,120,2005-12-16,1.7,1.2,3
"""


def python_names(root):
    """By module: each public name that it defines, with the parameters of a function or the members of a class."""
    modules = {}
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.py")):
        if "migrations" not in path.parts:
            name = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
            modules[name] = _defined(ast.parse(path.read_bytes()).body)
    return modules


def _defined(body, in_class=False):
    found = {}
    for node in body:
        if isinstance(node, ast.FunctionDef):
            arguments = (*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs)
            found[node.name] = [each.arg for each in arguments if each.arg not in ("self", "cls")]
        elif isinstance(node, ast.ClassDef) and not in_class:
            found[node.name] = _defined(node.body, in_class=True)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            found |= {target.id: None for target in targets if isinstance(target, ast.Name)}
    return {name: parts for name, parts in found.items() if not name.startswith("_") or name == "__init__"}


def routes(patterns=None, namespace="", prefix=""):
    from django.urls import URLResolver, get_resolver

    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from routes(each.url_patterns, inner, prefix + str(each.pattern))
        elif each.name != "app_list":  # its pattern lists the admin's apps
            yield f"route {namespace}{each.name} /{prefix}{each.pattern}"


def api():
    """Each operation with its parameters, and each key of what it takes and gives."""
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(public=True)

    def keys(node, path, seen):
        if name := node.get("$ref", "").rpartition("/")[2]:
            if name not in seen:
                yield from keys(schema["components"]["schemas"][name], path, {*seen, name})
            return
        for inner in (*node.get("allOf", ()), *node.get("oneOf", ()), *filter(None, [node.get("items")])):
            yield from keys(inner, path, seen)
        for key, inner in node.get("properties", {}).items():
            yield f"{path} {key}"
            yield from keys(inner, f"{path} {key}", seen)

    for address, operations in schema["paths"].items():
        for method, operation in operations.items():
            place = f"api {method} {address}"
            yield place
            yield from (f"{place} ?{each['name']}" for each in operation.get("parameters", ()))
            bodies = {"takes": [operation.get("requestBody", {})], "gives": operation["responses"].values()}
            for side, found in bodies.items():
                for content in (content for body in found for content in body.get("content", {}).values()):
                    yield from keys(content.get("schema", {}), f"{place} {side}", set())


def commands():
    from django.core.management import get_commands, load_command_class

    from config.cli import STANDALONE

    parsers = {
        name: load_command_class(app, name).create_parser("margindesk", name)
        for name, app in get_commands().items()
        if app.partition(".")[0] in PACKAGES
    }
    for name, module in STANDALONE.items():
        stopped = patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=StopIteration)
        with stopped as parse, contextlib.suppress(StopIteration):
            import_module(module).main([])
        parsers[name] = parse.call_args.args[0]
    for name, parser in parsers.items():
        yield f"command {name}"
        for action in parser._actions:
            yield from (f"command {name} {flag}" for flag in action.option_strings)
            yield from (f"command {name} {action.dest}={choice}" for choice in action.choices or ())


def printed_keys():
    from config.cli import STANDALONE

    def keys(node, path):
        for key, inner in node.items() if isinstance(node, dict) else ():
            yield f"{path} {key}"
            yield from keys(inner, f"{path} {key}")
        for inner in node if isinstance(node, list) else ():
            yield from keys(inner, path)

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "portfolio.csv")
        file.write_text(PORTFOLIO)
        for name in {"calculate", "limits"} & STANDALONE.keys():
            with contextlib.redirect_stdout(io.StringIO()) as output:
                import_module(STANDALONE[name]).main([str(file), "--date", "2005-10-21", "--json"])
            yield from keys(json.loads(output.getvalue()), f"json {name}")


def stored_names():
    from django.apps import apps

    from accounts.uploads.catalogue import kinds
    from config.celery import app

    app.loader.import_default_modules()
    yield from (f"task {name}" for name in app.tasks if re.match("|".join(PACKAGES), name))
    yield from (f"model {model._meta.label}" for model in apps.get_models() if model.__module__.startswith(PACKAGES))
    yield from (f"table {name} {column.key}" for name, kind in kinds().items() for column in kind.columns)


def promises():
    return sorted({*routes(), *api(), *commands(), *printed_keys(), *stored_names()})


def interface(root):
    return {"python": python_names(root), "promises": promises()}


if __name__ == "__main__":
    import django

    sys.path.insert(0, str(Path.cwd()))
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()
    print(json.dumps(interface(Path.cwd()), indent=0, sort_keys=True))
