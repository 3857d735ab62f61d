"""What the agency charges, and where it is paid. No check reads it."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from analysis import InputError
from permits.engine.policies.figures import Name, Section

Reais = Annotated[Decimal, Field(ge=0, le=1_000_000, decimal_places=2)]
Rate = Annotated[Decimal, Field(ge=0, le=10_000, decimal_places=6)]
Days = Annotated[int, Field(strict=True, ge=0, le=90)]
# A CPF, a CNPJ, a telephone number, an e-mail address or a random key, each as the Pix directory writes it.
_PIX_KEY = (
    r"^(|[0-9]{11}|[0-9A-Z]{12}[0-9]{2}|\+[1-9][0-9]{7,14}|[a-z0-9._+-]+@[a-z0-9.-]+"
    r"|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})$"
)
_LATIN = r"^[ -~À-ÅÇ-ÏÑ-ÖÙ-Ýà-åç-ïñ-öù-ý]*$"


class DistanceBand(Section):
    from_km: Rate
    factor: Rate


class Tariff(Section):
    """A row prices the permits of the regimes that it names, or of every regime if it names none."""

    regimes: tuple[Name, ...] = ()
    permit: Reais
    with_engineer: Reais | None = None  # in place of `permit`, where an engineer has to approve the trip
    spare_share: Annotated[Decimal, Field(ge=0, le=1, decimal_places=6)] = Decimal(0)
    over_t: Rate = Decimal(0)
    per_tonne: Rate = Decimal(0)
    distance: Annotated[tuple[DistanceBand, ...], Field(max_length=200)] = ()

    @model_validator(mode="after")
    def _bands_leave_no_gap(self) -> Self:
        starts_km = [band.from_km for band in self.distance]
        if starts_km and (starts_km[0] != 0 or starts_km != sorted(set(starts_km))):
            raise InputError("A tariff's distances must start at from_km = 0 and rise.")
        return self


class Fees(Section):
    pix_key: Annotated[str, Field(max_length=77, pattern=_PIX_KEY)] = ""
    # The lengths are those that a BR Code has room for.
    receiver: Annotated[str, Field(max_length=25, pattern=_LATIN)] = ""
    city: Annotated[str, Field(max_length=15, pattern=_LATIN)] = ""
    days_to_pay: Days = 10
    days_to_confirm: Days = 5  # after the last day to pay, for the bank's statement to come in
    tariffs: Annotated[tuple[Tariff, ...], Field(max_length=100)] = ()

    @model_validator(mode="after")
    def _can_be_paid(self) -> Self:
        if self.tariffs and not (self.pix_key and self.receiver.strip() and self.city.strip()):
            raise InputError("A tariff needs fees.pix_key, fees.receiver and fees.city.")
        return self

    def tariff_for(self, regime: str) -> Tariff | None:
        """The first row that applies."""
        return next((row for row in self.tariffs if not row.regimes or regime in row.regimes), None)
