"""What the tests of the text pipeline share."""

import warnings

from paluku.text.reader import read
from paluku.text.units import Bookmark, Silence, Utterance


def items(text, language="en", **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(read(text, language, **options))


def utterances(text, language="en", **options):
    return [item for item in items(text, language, **options) if isinstance(item, Utterance)]


def words(text, language="en", **options):
    return [word for item in utterances(text, language, **options) for word in item.words]


def said(text, language="en", **options):
    """The words in lower case with their boundaries, and ` | ` between utterances."""
    return " | ".join(
        " ".join(word.text.lower() + word.boundary for word in utterance.words)
        for utterance in utterances(text, language, **options)
    )


def phone_count(utterance):
    return sum(name != "-" for word in utterance.words for name in word.pronunciation.split())


def mark_names(found):
    names = []
    for item in found:
        if isinstance(item, Bookmark):
            names.append(item.name)
        elif isinstance(item, Utterance):
            names += [name for word in item.words for name in word.marks]
    return names


def sound(found):
    """All that decides the audio."""
    return [
        item.seconds
        if isinstance(item, Silence)
        else (
            (item.language, item.voice, item.pause_seconds, item.pronounced_text()),
            [(p.rate, p.pitch, p.pitch_range, p.volume) for p in (w.prosody for w in item.words)],
        )
        for item in found
        if not isinstance(item, Bookmark)
    ]


def everything(found):
    """The sound, and where each word and mark is."""
    places = [
        [(word.text, word.start, word.end, word.marks) for word in item.words]
        if isinstance(item, Utterance)
        else getattr(item, "name", None)
        for item in found
    ]
    return sound(found), places
