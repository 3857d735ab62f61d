"""Tariffs, Pix codes and statements, with no database."""

from datetime import date
from decimal import Decimal

import pytest
from pixcanvas import parse_pix

from analysis import InputError
from permits.engine.policies import parse_policy, preset
from permits.fees.presentation.pix import br_code
from permits.fees.services.statements import read_amount, read_statement
from permits.office.selectors.tariffs import quote_permit
from tests.permits.fees.tariff import PIX_KEY, TARIFF

FEES = parse_policy(TARIFF).fees
UNITS = [{"plate": "TST1D23"}, {"plate": "TST4G56"}, {"plate": "TST7J89"}]


def amount(gross_t=74.0, length_km=50.0, units=UNITS, fees=FEES, needs_engineer=False, **more):
    result = {"gross_t": gross_t, "length_km": length_km, "regime": {"name": "combination"}, **more}
    return str(quote_permit(fees, result, units, needs_engineer=needs_engineer).amount)


def test_fees_by_hand():
    assert (amount(), amount(needs_engineer=True), amount(fees=preset().fees)) == ("91.48", "94.00", "0.00")
    # 1.627 × 17 × 10 = 276.59, and × 25 = 691.475. The centavos are dropped.
    assert (amount(91.0, 99.999), amount(91.0, 100.0)) == ("367.48", "782.48")
    assert amount(91.0, 0.0, network={}) == "782.48"
    # 1.627 × 100 × 10 is exactly 1627, whatever a sum of axle loads leaves in a float's last digit.
    assert amount(173.99999999999997) == "1718.48"
    # 2 % of 91.48 is 1.83. One trailer is in both positions, under both styles of plate, and one is a declared unit.
    spares = [UNITS[0], UNITS[1] | {"spares": ["ABC1234", "TST7J89"]}, UNITS[2] | {"spares": ["ABC1C34", "XYZ1A11"]}]
    assert amount(units=spares) == "95.14"


def test_the_first_row_that_names_the_regime_applies():
    rows = '[[fees.tariffs]]\nregimes = ["sugar_cane"]\npermit = 10\n[[fees.tariffs]]\nregimes = ["combination"]'
    fees = parse_policy(TARIFF.replace("[[fees.tariffs]]", rows)).fees
    by_regime = [amount(fees=fees, regime={"name": name}) for name in ("sugar_cane", "combination", "container")]
    assert by_regime == ["10.00", "91.48", "0.00"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("91.48", "91.485", "decimal places"),
        ("91.48", "-1", "permit must be"),
        ("91.48", "nan", "permit must be a number"),
        (PIX_KEY, "", "needs fees.pix_key"),
        (PIX_KEY, "12.345.678/0001-95", "pix_key"),
        ("São Paulo", "São José do Rio Preto", "at most 15"),
        ("from_km = 0", "from_km = 5", "must start at"),
        ("permit =", 'regimes = ["rodotrem"]\npermit =', "regime rodotrem"),
    ],
)
def test_a_tariff_that_could_misprice_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_policy(TARIFF.replace(old, new))


def test_the_central_bank_s_example_of_a_static_code():
    assert br_code(pix_key=PIX_KEY, receiver="Fulano de Tal", city="BRASILIA") == (
        "00020126580014br.gov.bcb.pix0136123e4567-e12b-12d1-a456-426655440000"
        "5204000053039865802BR5913Fulano de Tal6008BRASILIA62070503***63041D3D"
    )


@pytest.mark.parametrize("key", [PIX_KEY, "11222333000181", "+5561999990000", "taxas@example.com"])
def test_another_program_reads_the_code(key):
    # Among these are checksums that begin with a zero.
    for centavos in range(1, 2_000_000, 19_997):
        owed = Decimal(centavos) / 100
        read = parse_pix(br_code(pix_key=key, receiver="Órgão Sintético", city="São Paulo", amount=owed, txid="AET12"))
        assert (read.pix_key, read.amount, read.txid) == (key, owed, "AET12")
        assert (read.merchant_name.upper(), read.merchant_city.upper()) == ("ORGAO SINTETICO", "SAO PAULO")


def test_amounts_as_banks_write_them():
    written = {"1.234,56": "1234.56", "1,234.56": "1234.56", "R$ 91,48 C": "91.48", "91,48D": "-91.48", "91.5": "91.50"}
    written |= {"1.234": "1234.00", "(10,00)": "-10.00", "-R$ 5": "-5.00", "1e3": "None", "9,1,4": "None", "": "None"}
    assert {text: str(read_amount(text)) for text in written} == written


SGML = """OFXHEADER:100\nCHARSET:1252\n\n<OFX><BANKACCTFROM><ACCTID>1-9</BANKACCTFROM><BANKTRANLIST>
<STMTTRN><TRNTYPE>CREDIT<DTPOSTED>20260302120000[-3:BRT]<TRNAMT>1091,48<FITID>1<MEMO>Pix João &amp; Cia</STMTTRN>
<STMTTRN><TRNTYPE>DEBIT<DTPOSTED>20260302<TRNAMT>-5.00<FITID>2<MEMO>Tarifa</STMTTRN>
<STMTTRN><TRNTYPE>OTHER<DTPOSTED>20260302<TRNAMT>900.00<FITID>3<MEMO>Saldo do dia</STMTTRN>
</BANKTRANLIST></OFX>"""
XML = """<?xml version="1.0"?><OFX><STMTTRN><TRNTYPE>CREDIT</TRNTYPE><DTPOSTED>20260302</DTPOSTED>
<TRNAMT>1091.4800</TRNAMT><FITID>1</FITID><NAME>Pix João &amp; Cia</NAME></STMTTRN></OFX>"""
CSV = """Extrato de conta corrente\r\n\r\nData;Histórico;Crédito (R$);Débito (R$);Saldo\r
01/03/2026;SALDO ANTERIOR;900,00;;900,00\r
02/03/2026;Pix João & Cia;1.091,48;;1.991,48\r\n02/03/2026;Tarifa;;5,00;0\r\n"""
COMMAS = 'date,type,amount,text\n2026-03-02 09:30,C,"1,091.48",Pix João & Cia\n2026-03-02,D,5.00,Tarifa\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("text", [SGML, XML, CSV, COMMAS], ids=["sgml", "xml", "semicolons", "commas"])
def test_only_a_statement_s_credits_are_read(text, encoding):
    (credit,) = read_statement(text.encode(encoding))[1]
    assert (credit.amount, credit.paid_on) == (Decimal("1091.48"), date(2026, 3, 2))
    assert "Pix João & Cia" in credit.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SGML[:-20], "cut short"),
        (XML.replace("1091.4800", "91.485"), "Line 1 .* '91.485'"),
        (CSV.replace("02/03", "31/02"), "Line 5 .* '31/02/2026'"),
        ("data,valor,texto\n02/03/2026,91,48,Pix\n", "Line 2 .* columns"),
        ("plate,name\nABC1234,x\n", "neither"),
        ("", "neither"),
    ],
)
def test_a_bad_statement_names_its_fault(text, cause):
    with pytest.raises(InputError, match=cause):
        read_statement(text.encode())
