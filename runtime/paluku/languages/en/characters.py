"""The spoken names of characters."""


def name_of(character: str) -> str:
    return character + "." if character.isascii() and character.isalpha() else ""
