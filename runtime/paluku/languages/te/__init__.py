"""Telugu."""

from __future__ import annotations

import os

from paluku.languages.indic.language import IndicLanguage
from paluku.languages.indic.phrasing import Phrasing
from paluku.languages.indic.tables import Tables
from paluku.languages.te import spelling
from paluku.languages.te.numbers import TeluguWording


class Telugu(IndicLanguage):
    code = "te"
    name = "Telugu"

    def __init__(self) -> None:
        tables = Tables(os.path.dirname(__file__))
        phrasing = Phrasing(
            openers="కానీ కాని అయితే కాబట్టి కనుక అందుకే అందువల్ల ఎందుకంటే అయినా లేకపోతే",
            endings="లో లోని కి కు తో గా ంచి ంటే ితే స్తే ుతూ స్తూ ప్పుడు ందున అని",
        )
        super().__init__(TeluguWording(tables), phrasing)
        self.phones.ipa.update(tables["ipa"])

    def pronounce(self, word: str) -> str:
        return spelling.pronounce(word)


LANGUAGE = Telugu()
