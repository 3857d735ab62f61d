"""What a permit costs under the policy's tariffs, in exact decimals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from typing import Any

from accounts.identifiers import mercosur_plate
from permits.engine.policies.fees import Fees, Tariff
from permits.models.fees import ZERO

Json = Mapping[str, Any]
_CENTAVO = Decimal("0.01")


@dataclass(frozen=True)
class Quote:
    """Each line has a `code`, an `amount` and the figures behind it. Decimals are written as text."""

    lines: Sequence[Json] = ()

    @property
    def amount(self) -> Decimal:
        return sum((Decimal(line["amount"]) for line in self.lines), ZERO)


def quote_permit(fees: Fees, result: Json, units: Sequence[Json], *, needs_engineer: bool = False) -> Quote:
    """`result` is a decision's, as it is stored. With no tariff for its regime, the quote is empty."""
    tariff = _tariff_of(fees, result)
    if tariff is None:
        return Quote()
    if needs_engineer and tariff.with_engineer is not None:
        permit_line = _line("with_engineer", tariff.with_engineer)
    else:
        permit_line = _line("permit", tariff.permit)
    return _without_free_lines(
        permit_line, _spares_line(tariff, len(spare_plates(units))), _weight_line(tariff, result)
    )


def quote_spare(fees: Fees, result: Json) -> Quote:
    """For one more trailer on a permit whose check gave `result`."""
    tariff = _tariff_of(fees, result)
    return _without_free_lines(_spares_line(tariff, 1)) if tariff else Quote()


def previewed_fee(fees: Fees, result: Json, units: Sequence[Json]) -> dict[str, Any] | None:
    """What a preview says of the fee, or None if there would be none. Only a review tells if an engineer is needed."""
    if result["decision"] in ("deny", "not_required"):
        return None
    quote = quote_permit(fees, result, units)
    reviewed = quote_permit(fees, result, units, needs_engineer=result["decision"] == "refer")
    if not quote.amount and not reviewed.amount:
        return None
    with_engineer = str(reviewed.amount) if reviewed.amount != quote.amount else None
    return {"amount": str(quote.amount), "lines": quote.lines, "with_engineer": with_engineer}


def spare_plates(units: Sequence[Json]) -> set[str]:
    """Each trailer once, however many positions it may stand in, and none of the declared units."""
    spares = {mercosur_plate(plate) for unit in units for plate in unit.get("spares", ())}
    return spares - {mercosur_plate(unit["plate"]) for unit in units}


def _tariff_of(fees: Fees, result: Json) -> Tariff | None:
    regime = result.get("regime")
    return fees.tariff_for(regime["name"] if regime else "")


def _spares_line(tariff: Tariff, count: int) -> Json:
    # Rounded trailer by trailer, so that one added later costs the same.
    each = (tariff.permit * tariff.spare_share).quantize(_CENTAVO, ROUND_HALF_UP)
    return _line("spares", each * count, count=count, each=str(each))


def _weight_line(tariff: Tariff, result: Json) -> Json:
    """Rate × tonnes over the threshold × the distance's factor, with the centavos dropped."""
    # To the kilogram and the metre, so that no float's last digit costs or saves a real.
    gross_t = Decimal(f"{result['gross_t']:.3f}")
    length_km = Decimal(f"{result['length_km']:.3f}")
    excess_t = max(gross_t - tariff.over_t, ZERO)
    # A network permit has no distance, and pays for the longest.
    bands = [band for band in tariff.distance if "network" in result or band.from_km <= length_km]
    factor = bands[-1].factor if bands else Decimal(1)
    amount = (tariff.per_tonne * excess_t * factor).to_integral_value(ROUND_DOWN)
    figures = {"excess_t": excess_t, "per_tonne": tariff.per_tonne, "factor": factor}
    return _line("weight", amount, **{name: f"{value.normalize():f}" for name, value in figures.items()})


def _line(code: str, amount: Decimal, **figures: Any) -> Json:
    return {"code": code, "amount": str(amount.quantize(_CENTAVO)), **figures}


def _without_free_lines(*lines: Json) -> Quote:
    return Quote([line for line in lines if Decimal(line["amount"])])
