"""US English."""

from paluku.languages.en.language import English

LANGUAGE = English()
