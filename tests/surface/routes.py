"""The center's routes for programs and devices: their parameters, and the fields that go in and come out."""

from pathlib import Path
from tempfile import TemporaryDirectory

from wbs.center._app import create_app
from wbs.center._config import Config


def facts():
    with TemporaryDirectory() as folder:
        app = create_app(Config(Path(folder)))
        app.state.engine.dispose()
    document = app.openapi()
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{path} {method.upper()}"
            answers = {status: answer for status, answer in operation["responses"].items() if status.startswith("2")}
            yield from ((route, f"answers {status}") for status in answers)
            for parameter in operation.get("parameters", ()):
                if parameter["in"] != "path":
                    yield route, f"{parameter['in']} {parameter['name']}{'!' * parameter['required']}"
            for direction, bodies in (("takes", [operation.get("requestBody", {})]), ("gives", answers.values())):
                for content in (content for body in bodies for content in body.get("content", {}).values()):
                    for field in _fields(content.get("schema", {}), schemas, marks_required=direction == "takes"):
                        yield f"{route} {direction}", field


def _fields(schema, schemas, marks_required, prefix=""):
    """Dotted names. One that a request must have ends in "!"."""
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    for part in [*schema.get("anyOf", ()), *([schema["items"]] if "items" in schema else ())]:
        yield from _fields(part, schemas, marks_required, prefix)
    yield from (f"{prefix[:-1]}={choice}" for choice in schema.get("enum", ()))
    for name, field in schema.get("properties", {}).items():
        yield prefix + name + "!" * (marks_required and name in schema.get("required", ()))
        yield from _fields(field, schemas, marks_required, f"{prefix}{name}.")
