"""How the demo's accounts are known. Production mode refuses to start while one is active."""

from accounts.models import Role

DOMAIN = "demo.invalid"
NAMES = {
    Role.CARRIER: "Transportador (demo)",
    Role.ANALYST: "Analista (demo)",
    Role.ENGINEER: "Engenheiro (demo)",
    Role.ADMINISTRATOR: "Administrador (demo)",
    Role.INSPECTOR: "Fiscal (demo)",
    Role.OWNER_STAFF: "Atendimento da concessionária (demo)",
    Role.OWNER_ENGINEER: "Engenharia da concessionária (demo)",
}
