"""Numbers with what stands beside them: units, money, ranges, fractions and ordinals."""

from __future__ import annotations

from paluku.languages.en import function_words, numbers, tables
from paluku.languages.en.rules.dates import date_phrase
from paluku.languages.en.rules.pattern import Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paluku.languages.en.reading import Reading

_WHOLE = r"(?: \d{1,3} (?:,\d{3}){1,40} (?!\d) | \d\d? (?:,\d\d){1,8} ,\d{3} (?!\d) | \d+ )"
NUMBER = rf"(?: {_WHOLE} (?:\.\d+)? | \.\d+ )"
_NUMBER = Pattern(NUMBER)
_ORDINAL = Pattern(rf"({_WHOLE}) (?i:(st|nd|rd|th)) (s?) (?![A-Za-z])")
_FRACTION = Pattern(
    r"(?:(\d{1,4})[ -])? (\d{1,4}) ([/⁄]) (\d{1,4}) (?i:(?:st|nd|rd|th)s?\b)? (?![\d/]|[.,]\d)"
)
_EXPONENT = Pattern(r"[eE] ([-+]?) (\d{1,3}) (?![\w-])")
_FEET_AND_INCHES = Pattern(r"""['′] [ ]? (\d\d?) (?:["”″]|''|(?![\w']))""")
_UNIT = Pattern(r"([ \xa0-]?) ((?:[°º][ ]?[CF]\b|[A-Za-zµμΩ°º%‰¢€£¥₹₽$℃℉]{1,7})) ([23²³]?) (?!\w)")
_PER = Pattern(r"/ ([A-Za-zµμ]{1,8}) ([23²³]?) (?![\w/])")
_SCALE = Pattern(r"[ ]? (?i:(thousand|[mb]illion|trillion|lakh|crore)|(k|mn?|bn?|tn?)) (?![\w])")
_CURRENCY = Pattern(rf"((?:[A-Z]{{1,2}})?[^\w\s]|Rs\.?|[A-Z]{{3}}) [ ]? ([-−]?) ({NUMBER})")

_SHORT_SCALES = {"k": "thousand", "m": "million", "b": "billion", "t": "trillion"}
_POWERS = {"": "", "2": "square ", "²": "square ", "3": "cubic ", "³": "cubic "}
_LENGTHS = tables.word_set("km m cm mm mi yd ft in")
_TIME_UNITS = {"d": "day", "m": "month", "y": "year", "w": "week"}  # after "per", with money
_PER_WORDS = tables.word_set("second minute hour day night week month year person head user unit")
_COUNTED_OF = tables.word_set("page step slide part item track question")
_SCORED = tables.word_set("score scored rated rating")
_BEFORE_DATE = tables.word_set("on due monday tuesday wednesday thursday friday saturday sunday")
_USUAL_DENOMINATORS = tables.word_set("2 3 4 8 16 32 64")
_BEFORE_YEAR = tables.word_set("in since year by until from the circa copyright")
_VULGAR_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"


def ordinal(reading: Reading, start: int) -> int:
    match = _ORDINAL.match(reading.text, start)
    if not match or match[2].lower() != numbers.ordinal_suffix(match[1]):
        return 0
    return reading.say_quantity(numbers.ordinal(match[1]) + match[3], start, match.end())


def fraction(reading: Reading, start: int) -> int:
    text = reading.text
    if text[start] in _VULGAR_FRACTIONS:
        import unicodedata

        top, bottom = unicodedata.normalize("NFKD", text[start]).split("⁄")
        whole = text[max(0, start - 2) : start].rstrip()[-1:].isdigit()
        return _with_unit(
            reading, numbers.fraction(top, bottom, whole), not whole, start, start + 1
        )
    ahead = text[start : start + 10]
    if ("/" not in ahead and "⁄" not in ahead) or text[start - 1 : start] == "/":
        return 0
    match = _FRACTION.match(text, start)
    if not match:
        return 0
    whole_part, top, stroke, bottom = match.groups()
    if not whole_part and (phrase := _not_a_fraction(reading.previous().lower(), top, bottom)):
        return reading.say_quantity(phrase, start, match.end())
    proper = int(top) < int(bottom) and (int(bottom) <= 10 or bottom in ("12", "100", "1000"))
    usual = proper or bottom in _USUAL_DENOMINATORS or stroke == "⁄" or bool(whole_part)
    if not usual or top[0] == "0" or bottom[0] == "0":
        return 0
    phrase = numbers.fraction(top, bottom, bool(whole_part))
    if whole_part:
        phrase = f"{numbers.cardinal(whole_part)} {phrase}"
    return _with_unit(reading, phrase, not whole_part and top == "1", start, match.end())


def _not_a_fraction(before: str, top: str, bottom: str) -> str:
    """Page 3/10, rated 4/5, on 10/12."""
    if before in _BEFORE_DATE:
        return date_phrase("", top, bottom, False) or date_phrase("", bottom, top, True)
    link = "of" if before in _COUNTED_OF else "out of" if before in _SCORED else ""
    return link and f"{numbers.cardinal(top)} {link} {numbers.cardinal(bottom)}"


def amount(reading: Reading, start: int) -> int:
    """Takes any digits: a number, or a range, with its unit if it has one."""
    text = reading.text
    if text[start] == "." and (not reading.at_edge(start) or text[start - 1 : start] == "."):
        return 0
    match = _NUMBER.match(text, start) if text[start] in ".0123456789" else None
    if not match:
        return 0
    number, end = match[0], match.end()
    if text[start - 1 : start].isalpha() and reading.quantity_end != start:
        reading.say(_in_code(number), start, end)
        return end
    if text[end : end + 1] in ("'", "′") and (height := _FEET_AND_INCHES.match(text, end)):
        inches = f"{numbers.cardinal(height[1])} {'inch' if height[1] == '1' else 'inches'}"
        feet = f"{numbers.decimal(number)} {'foot' if number == '1' else 'feet'}"
        return reading.say_quantity(f"{feet} {inches}", start, height.end())
    if text[end : end + 1] in ("e", "E") and (power := _EXPONENT.match(text, end)):
        sign = "minus" if power[1] == "-" else ""
        phrase = f"{numbers.decimal(number)} times ten to the power of {sign}"
        return _with_unit(
            reading, f"{phrase} {numbers.cardinal(power[2])}", False, start, power.end()
        )
    if joined := _joined_pair(reading, number, start, end):
        return joined
    if _unit_at(text, end, False)[0] or _scale_at(text, end, False)[0]:
        return _with_unit(reading, numbers.decimal(number), number == "1", start, end)
    if text[end : end + 1].isalpha():
        is_video = text[end] in "pi" and not text[end + 1 : end + 2].isalnum()  # 1080p
        reading.say(
            numbers.year(number) if is_video and number.isdigit() else _in_code(number), start, end
        )
        return end
    return reading.say_quantity(_bare(reading, number, end), start, end)


def _in_code(number: str) -> str:
    """Digits beside letters, as in C24, T2000 and AB9453."""
    if not number.isdigit():
        return numbers.decimal(number)
    said_whole = len(number) < 4 or (len(number) == 4 and number.endswith("00"))
    if numbers.looks_like_year(number) and number >= "1900":
        return numbers.year(number)
    return numbers.integer(number) if said_whole else numbers.digits(number)


def _bare(reading: Reading, number: str, end: int) -> str:
    if "." in number:
        return numbers.decimal(number)
    after = reading.following(end)
    if len(number) == 3 and after.replace(".", "").rstrip(",") in ("AD", "BC", "CE", "BCE"):
        return numbers.year(number)
    if numbers.looks_like_year(number):
        noun = after.rstrip(".,;:!?")
        plural = noun.islower() and noun.endswith("s") and noun not in function_words.CLASSES
        counts = (plural and noun.isalpha()) or noun in ("people", "men", "women", "feet")
        if not counts or reading.previous().lower() in _BEFORE_YEAR:
            return numbers.year(number)
    return numbers.integer(number)


def _joined_pair(reading: Reading, first: str, start: int, end: int) -> int:
    """A range, 2-5 kg or 1960-80, or a size, 1920x1080."""
    text = reading.text
    link = text[end : end + 1]
    match = _NUMBER.match(text, end + 1) if link in ("-", "–", "x", "×") else None
    if not match or (link == "x" and first == "0") or is_in_equation(text, end):
        return 0
    second, stop = match[0], match.end()
    has_unit = bool(_unit_at(text, stop, False)[0] or _scale_at(text, stop, False)[0])
    if link in "x×":
        sides = [
            numbers.year(n) if len(n) == 4 and n.isdigit() else numbers.decimal(n)
            for n in (first, second)
        ]
        return _with_unit(reading, " by ".join(sides), False, start, stop)
    chained = text[stop : stop + 1] == "-" or text[max(0, start - 2) : start].strip(" (")[1:] == "-"
    if has_unit and not chained:
        phrase = f"{numbers.decimal(first)} to {numbers.decimal(second)}"
        return _with_unit(reading, phrase, False, start, stop)
    if numbers.looks_like_year(first) and len(second) == 2 and second > first[2:] and not chained:
        return reading.say_quantity(f"{numbers.year(first)} to {numbers.year(second)}", start, stop)
    rising = float(first.replace(",", "")) < float(second.replace(",", "")) and second[0] != "0"
    is_range = link == "–" or (rising and not chained)
    if numbers.looks_like_year(first) == numbers.looks_like_year(second):
        one, other = _bare(reading, first, stop), _bare(reading, second, stop)
    else:
        one, other = (
            numbers.decimal(n) if "." in n else numbers.integer(n) for n in (first, second)
        )
    reading.say(f"{one} {'to' if is_range else ','} {other}", start, stop)
    return stop


def is_in_equation(text: str, position: int) -> bool:
    return "=" in text[max(0, position - 12) : position + 12]


def _scale_at(text: str, position: int, is_money: bool) -> tuple[str, int]:
    """A word such as "million"; after money also k, m and bn."""
    match = _SCALE.match(text, position)
    if not match or (match[2] and not is_money and match[2] != "bn"):
        return "", position
    return (match[1] or _SHORT_SCALES[match[2][0].lower()]).lower(), match.end()


def _unit_row(symbol: str) -> list[str]:
    """Singular, plural, and where the symbol counts as a unit."""
    units = tables.keyed("units.tsv")
    row = units.get(symbol) or (units.get(symbol.lower()) if len(symbol) > 1 else None)
    if not row and (currency := tables.keyed("currencies.tsv").get(symbol)):
        row = [*currency[:2], "any"]
    return row or []


def _unit_at(text: str, position: int, singular: bool) -> tuple[str, int]:
    """The phrase for a unit, such as km/h, and its end."""
    phrase = ""
    match = _UNIT.match(text, position)
    if match and (row := _unit_row(match[2].replace(" ", ""))):
        gap, symbol, power = match.groups()
        after = text[match.end() : match.end() + 2]
        is_prefix = not symbol.isalpha() and symbol != "%" and gap and after[:1].isdigit()
        in_word = after[:1] in ("-", "'", ".") and after[1:].isalpha() and len(symbol) == 1
        stray = (row[2] == "joined" and gap) or (len(symbol) == 1 and gap == "-")
        if power and symbol not in _LENGTHS:
            return "", position  # 6%2 and 5g3 are not areas or volumes
        if not (is_prefix or stray or (in_word and symbol.isalpha())):
            name = row[0] if singular or gap == "-" else row[1]
            phrase, position = _POWERS[power] + name, match.end()
    per, position = _per_at(text, position, False)
    return f"{phrase} {per}".strip(), position


def _per_at(text: str, position: int, is_money: bool) -> tuple[str, int]:
    match = _PER.match(text, position) if text[position : position + 1] == "/" else None
    if match:
        symbol, power = match.groups()
        name = _TIME_UNITS.get(symbol) if is_money or symbol == "d" else None
        name = name or (symbol if symbol in _PER_WORDS else "".join(_unit_row(symbol)[:1]))
        if name == "second" and power:
            return "per second squared" if power in "2²" else "per second cubed", match.end()
        if name and (not power or symbol in _LENGTHS):
            return f"per {_POWERS[power]}{name}", match.end()
    return "", position


def _with_unit(reading: Reading, phrase: str, is_one: bool, start: int, end: int) -> int:
    scale, end = _scale_at(reading.text, end, False)
    is_adjective = reading.previous().lower() in ("a", "an")  # a 5 kg bag
    unit, end = _unit_at(reading.text, end, (is_one and not scale) or is_adjective)
    return _close(reading, f"{phrase} {scale} {unit}", start, end)


def _close(reading: Reading, phrase: str, start: int, end: int) -> int:
    """Also passes the stop of "5 lbs. of flour"."""
    reading.say_quantity(phrase, start, end)
    after = reading.text[end : end + 3]
    dotted = reading.text[end - 1].isalpha() and after[:2] == ". " and after[2:].islower()
    return end + dotted


def money(reading: Reading, start: int) -> int:
    text = reading.text
    ahead = text[start + 1 : start + 6]
    if text[start].islower() or not any(map(str.isdigit, ahead)) or not reading.at_edge(start):
        return 0
    match = _CURRENCY.match(text, start)
    names = match and tables.keyed("currencies.tsv").get(match[1].rstrip("."))
    if not match or not names:
        return 0
    number, end = match[3], match.end()
    upper = _NUMBER.match(text, end + 1) if text[end : end + 1] in ("-", "–") else None
    scale, end = _scale_at(text, upper.end() if upper else end, True)
    if upper or scale:
        to = f"to {numbers.decimal(upper[0])}" if upper else ""
        phrase = f"{numbers.decimal(number)} {to} {scale} {names[1]}"
    else:
        phrase = sum_of_money(number, names)
    if reading.previous().lower() in ("a", "an") and phrase.endswith(names[1]):
        phrase = phrase.removesuffix(names[1]) + names[0]  # a $5 bill
    per, end = _per_at(text, end, True)
    return _close(reading, f"{'minus' if match[2] else ''} {phrase} {per}", start, end)


def sum_of_money(number: str, names: list[str]) -> str:
    """`names`: the unit and its plural, then those of its hundredth if it has one."""
    whole, _, part = number.partition(".")
    part = part.rstrip("0")
    if len(part) > 2 or (part and len(names) < 4):
        return f"{numbers.decimal(number)} {names[1]}"
    units = f"{numbers.cardinal(whole or '0')} {names[whole != '1']}"
    if not part:
        return units
    cents = f"{numbers.cardinal(part.ljust(2, '0'))} {names[2 + (part != '01')]}"
    return f"{units} and {cents}" if whole.strip("0") else cents
