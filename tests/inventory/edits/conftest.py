from tests.inventory.web.conftest import _loaded, cadastre, signed_in, staff

__all__ = ["_loaded", "cadastre", "signed_in", "staff"]
