"""The OpenAPI schema, with the error shape on every operation."""

from functools import cache
from threading import Lock
from typing import Any

from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView

_GENERATING = Lock()

_ERROR = {
    "type": "object",
    "required": ["error"],
    "properties": {
        "error": {
            "type": "object",
            "required": ["code", "message", "fields"],
            "properties": {
                "code": {"type": "string", "description": "Stable, for programs: invalid, not_found, …"},
                "message": {"type": "string", "description": "The cause, in the language of Accept-Language."},
                "fields": {
                    "type": "object",
                    "description": "Messages by field, where the cause lies in particular fields.",
                    "additionalProperties": {"type": "array", "items": {"type": "string"}},
                },
            },
        }
    },
}


def add_errors(result: dict[str, Any], **_: object) -> dict[str, Any]:
    result.setdefault("components", {}).setdefault("schemas", {})["Error"] = _ERROR
    for operations in result["paths"].values():
        for operation in operations.values():
            operation["responses"]["4XX"] = {
                "description": "The request was refused.",
                "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
            }
    return result


# benchmarks.caches: saves 0.2 s a call.
@cache
def _rendered(language: str, renderer: Any) -> bytes:
    with translation.override(language):
        schema = SchemaGenerator().get_schema(public=True)
    return renderer().render(schema, renderer_context={})


class SchemaView(SpectacularAPIView):
    """Anyone may ask for it, so each form of it is written once."""

    @extend_schema(exclude=True)
    def get(self, request: Any) -> HttpResponse:
        renderer: Any = request.accepted_renderer
        with _GENERATING:
            content = _rendered(request.LANGUAGE_CODE, renderer.__class__)
        headers = {"Content-Disposition": f'inline; filename="Travessia.{renderer.format}"'}
        return HttpResponse(content, f"{renderer.media_type}; charset=utf-8", headers=headers)
