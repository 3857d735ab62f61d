"""Reading the credits of a bank's statement, in OFX (SGML or XML) or CSV. A line that cannot be read stops it all."""

import csv
import html
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from analysis import InputError
from inventory.importers.files.delimited import decoded
from inventory.text import fold, quoted
from permits.models import PaymentSource

MOST_BYTES = 5 * 2**20
MOST_CREDITS = 5000
_TITLE_ROWS = 30
_DAY_FORMATS = ("%d/%m/%Y", "%d/%m/%y", "%Y-%m-%d", "%d-%m-%Y", "%d.%m.%Y", "%Y%m%d")
# With two decimals at most, a mark before three digits can only be for thousands.
_AMOUNT = re.compile(r"(?P<whole>\d{1,10}|\d{1,3}(?:[.,]\d{3}){1,2})(?:[.,](?P<centavos>\d{1,2}))?", re.ASCII)
# How each column's header begins, the likeliest first.
_HEADERS = {
    "day": ("data", "date", "dt"),
    "amount": ("credito", "credit", "entrada", "valor", "amount"),
    "kind": ("tipo", "natureza", "d/c", "c/d", "deb/cred", "type"),
    "balance": ("saldo", "balance"),
}
_DEBITS = ("d", "debito", "debit", "saida")
_BALANCE = re.compile(r"(saldo|s a l d o|total|balance)\b")


@dataclass(frozen=True)
class Credit:
    """`identity` is what its source knows it by: the same however often that source tells of it."""

    amount: Decimal
    paid_on: date
    text: str
    identity: tuple[str, ...]


def read_statement(content: bytes) -> tuple[PaymentSource, list[Credit]]:
    """The content decides the format. Debits and balances are left out."""
    if len(content) > MOST_BYTES:
        raise InputError("The file is larger than the limit of {most} MB.", most=MOST_BYTES // 2**20)
    text = decoded(content)
    is_ofx = "<OFX>" in text[:5000].upper()
    lines = [line for line in (_ofx_lines(text) if is_ofx else _csv_lines(text)) if line.amount > 0]
    if len(lines) > MOST_CREDITS:
        raise InputError("The file has more than the limit of {most} rows.", most=MOST_CREDITS)
    # Two lines that are alike in every way are two payments.
    seen: Counter[tuple[str, ...]] = Counter()
    credits = []
    for line in lines:
        identity = (line.paid_on.isoformat(), f"{line.amount:.2f}", *line.identity)
        seen[identity] += 1
        credits.append(replace(line, identity=(*identity, str(seen[identity]))))
    return PaymentSource.OFX if is_ofx else PaymentSource.CSV, credits


def read_amount(text: str) -> Decimal | None:
    """Of "1.234,56", "1234.56", "R$ 91,48 C" and the like, exactly. A debit is negative. None if it is no amount."""
    bare = re.sub(r"\s|R\$", "", text.upper().replace("−", "-"))
    is_debit = bare.startswith(("-", "(")) or bare.endswith(("-", "D"))
    match = _AMOUNT.fullmatch(bare.lstrip("+-(").rstrip("+-)CD"))
    if match is None:
        return None
    amount = Decimal(f"{re.sub('[.,]', '', match['whole'])}.{match['centavos'] or '':0<2}")
    return -amount if is_debit else amount


def _ofx_lines(text: str) -> Iterator[Credit]:
    """Only leaves are read, so it does not matter whether a bank closes its tags."""
    if "</OFX>" not in text.upper():
        raise InputError("The statement is cut short. Download it again.")
    head, *transactions = re.split("<STMTTRN>", text, flags=re.IGNORECASE)
    account = _leaves(head).get("ACCTID", "")
    for number, transaction in enumerate(transactions, 1):
        fields = _leaves(re.split("</STMTTRN>|</BANKTRANLIST>", transaction, flags=re.IGNORECASE)[0])
        words = " ".join(fields[name] for name in ("NAME", "MEMO", "REFNUM", "CHECKNUM", "FITID") if fields.get(name))
        if fields.get("TRNTYPE", "").upper() == "DEBIT" or _BALANCE.match(fold(words)):
            continue
        # OFX has no thousands marks, and may have more decimals than a real has.
        written = re.sub(r"([.,]\d\d)0+$", r"\1", fields.get("TRNAMT", ""))
        amount = None if re.search(r"[.,]\d{3}$", written) else read_amount(written)
        if amount is None:
            raise _unreadable(number, written)
        day = _day(fields.get("DTPOSTED", "")[:8], number)
        yield Credit(amount, day, words, (account, fields.get("FITID") or words))


def _leaves(markup: str) -> dict[str, str]:
    return {tag.upper(): html.unescape(value).strip() for tag, value in re.findall(r"<(\w+)>([^<]*)", markup)}


def _csv_lines(text: str) -> Iterator[Credit]:
    width, columns, rows = _csv_table(text)
    for number, cells in rows:
        unread = {columns["day"], columns["amount"], columns.get("balance")}
        words = " ".join(cell for index, cell in enumerate(cells) if cell and index not in unread)
        written = cells[columns["amount"]] if columns["amount"] < len(cells) else ""
        if not written or any(_BALANCE.match(fold(cell)) for cell in cells):
            continue
        # An unquoted decimal comma would shift the centavos into the next column.
        if len(cells) < width or any(cells[width:]):
            raise InputError("Line {line} of the statement does not have the header's columns.", line=number)
        if "kind" in columns and fold(cells[columns["kind"]]) in _DEBITS:
            continue
        amount = read_amount(written)
        if amount is None:
            raise _unreadable(number, written)
        yield Credit(amount, _day(cells[columns["day"]], number), words, (fold(words),))


def _csv_table(text: str) -> tuple[int, dict[str, int], list[tuple[int, list[str]]]]:
    """The header's width, the place of each known column, and the numbered rows below it."""
    for separator in ";\t,":
        try:
            reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error:
            continue
        for position, (_number, header) in enumerate(rows[:_TITLE_ROWS]):
            columns = _columns(header)
            if {"day", "amount"} <= columns.keys():
                width = max(index for index, cell in enumerate(header, 1) if cell)
                return width, columns, rows[position + 1 :]
    raise InputError("This is neither an OFX statement nor a CSV with columns for the date and the amount.")


def _columns(header: Sequence[str]) -> dict[str, int]:
    names = [fold(cell) for cell in header]
    columns: dict[str, int] = {}
    for column, beginnings in _HEADERS.items():
        for beginning in beginnings:
            for index, name in enumerate(names):
                if re.match(rf"{beginning}(?![a-z/])", name):
                    columns.setdefault(column, index)
    return columns


def _day(text: str, line: int) -> date:
    without_time = re.split("[ T]", text)[0]
    for layout in _DAY_FORMATS:
        try:
            day = datetime.strptime(without_time, layout).date()
        except ValueError:
            continue
        if day.year >= 2000:
            return day
    raise _unreadable(line, text)


def _unreadable(line: int, text: str) -> InputError:
    return InputError("Line {line} of the statement cannot be read: {text}.", line=line, text=quoted(text))
