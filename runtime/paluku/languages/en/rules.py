"""Reads the tokens that are not plain words."""

import re

from paluku.languages.en import numbers
from paluku.languages.en.abbreviations import SPOKEN
from paluku.languages.en.reading import Reading


def read_token(reading: Reading, start: int, end: int) -> int:
    pattern = re.compile(r"([0-9]+)(st|nd|rd|th)?|([A-Za-z]+(?:'[a-z]+)?)|--|.")
    for match in pattern.finditer(reading.text, start, end):
        if match[2] or (match[1] and reading.previous() == "March" and len(match[1]) < 3):
            reading.say(numbers.ordinal(match[1]), *match.span())
        elif match[1]:
            reading.say(numbers.year(match[1]), *match.span())
        elif match[3]:
            reading.say(SPOKEN.get(match[3].lower(), match[3]), *match.span())
        else:
            reading.punctuate(match[0].replace("--", ","))
    return end
