"""The acts that can be tried, and the trip that each is tried as. An act is named by a key, which a page can carry."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from permits.engine.policies import Policy, with_overrides
from permits.engine.trips import ALL_OWNERS, THE_AGENCY, Terms, Trip
from permits.engine.vehicles import catalogue

SURVEY = "survey"
CLASS = "class"
CANTILEVERS = "cantilevers"
LEGAL_TRAFFIC = "legal_traffic"
# The rest of its key is what `--presume-consent` takes.
APPROVAL = "approval:"
OTHERS_APPROVE = APPROVAL + ALL_OWNERS
AGENCY_APPROVES = APPROVAL + THE_AGENCY

SHORT_CANTILEVER_M = 1.5
_POLICY_CHANGES = {
    CANTILEVERS: f"comparison.family.min_cantilever_m={SHORT_CANTILEVER_M}",
    LEGAL_TRAFFIC: "legal_traffic.enabled=true",
}
FIXED_ACTS = (SURVEY, OTHERS_APPROVE, CLASS, AGENCY_APPROVES, *_POLICY_CHANGES)


@dataclass(frozen=True)
class Supposition:
    """Some acts taken as done, in the terms of `travessia check`."""

    acts: Collection[str]
    design_class: str

    @property
    def presumed_class(self) -> str | None:
        return self.design_class if CLASS in self.acts else None

    @property
    def presumed_consent(self) -> list[str]:
        return [act.removeprefix(APPROVAL) for act in self.acts if act.startswith(APPROVAL)]

    @property
    def sets(self) -> list[str]:
        return [change for act, change in _POLICY_CHANGES.items() if act in self.acts]

    def trip(self, vehicle: str, day: date, policy: Policy) -> Trip:
        terms = Terms(day, presumed_class=self.presumed_class, presumed_consent=self.presumed_consent)
        return Trip(catalogue()[vehicle], terms, with_overrides(policy, self.sets))

    def options(self) -> list[str] | None:
        """Those that make `check` suppose the same. None where it cannot: no option supposes a survey."""
        if SURVEY in self.acts:
            return None
        options = ["--presume-class", self.presumed_class] if self.presumed_class else []
        for owner in self.presumed_consent:
            options += ["--presume-consent", owner]
        for change in self.sets:
            options += ["--set", change]
        return options


def candidates(supposed: Collection[str], policy: Policy, owners: Sequence[str], *, is_surveyed: bool) -> list[str]:
    """The acts that are neither done nor supposed. `owners` are the other owners worth trying one by one."""
    acts = [] if is_surveyed else [SURVEY]
    if owners and OTHERS_APPROVE not in supposed:
        acts += [APPROVAL + owner for owner in owners] + [OTHERS_APPROVE]
    acts += [CLASS, AGENCY_APPROVES]
    if policy.comparison.family.min_cantilever_m < SHORT_CANTILEVER_M:
        acts.append(CANTILEVERS)
    if not policy.legal_traffic.enabled:
        acts.append(LEGAL_TRAFFIC)
    return [act for act in acts if act not in supposed]
