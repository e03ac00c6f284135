"""Telugu numbers, and the forms that they take before nouns and case endings."""

# ruff: noqa: SIM905
from __future__ import annotations

from paluku.languages.indic.wording import CRORE, LAKH, Wording

_BELOW_TWENTY = """సున్నా ఒకటి రెండు మూడు నాలుగు ఐదు ఆరు ఏడు ఎనిమిది తొమ్మిది పది పదకొండు పన్నెండు
పదమూడు పద్నాలుగు పదిహేను పదహారు పదిహేడు పద్దెనిమిది పంతొమ్మిది""".split()
_TENS = "ఇరవై ముప్పై నలభై యాభై అరవై డబ్భై ఎనభై తొంభై".split()
_SCALES = (
    (CRORE, "కోటి\tకోట్లు"),
    (LAKH, "లక్ష\tలక్షలు"),
    (1000, "వెయ్యి\tవేలు"),
    (100, "వంద\tవందలు"),
)
_PLURAL_SCALES = ("కోట్లు", "లక్షలు", "వేలు", "వందలు")
_ONE, _ONE_BEFORE_NOUN = "ఒకటి", "ఒక"
_CASE_ENDINGS = frozenset(
    """లో లోని లోనే లోనూ లోకి లోపు లోగా కి కు కే కీ కూ ని ను నే తో తోనే గా పై పైన కల్లా న
    ల లు లలో లకు లకి లను లతో లుగా లలోని""".split()
)
_AFTER_ORDINAL = ("ది", "దిగా", "దానికి", "వాడు")
_ORDINAL_NOUNS = ("సారి", "తేదీ", "తరగతి", "రోజు", "శతాబ్ద", "సంవత్సర", "స్థాన", "వార్డు")
_MEASURES = tuple("దూర పొడవ వెడల్పు ఎత్త లోతు బరువ వేగ విలువ వరకు నుండి నుంచి చొప్పున".split())
_VOWEL_SIGNS = "ాిీుూెేొో"
_PLURAL_ENDINGS = ("లు", "ళ్ళు", "ళ్లు", "ళ్ళ", "ళ్ల", "ల", "లకు", "లకి", "లలో", "లతో", "లను", "లుగా")


class TeluguWording(Wording):
    months = """జనవరి ఫిబ్రవరి మార్చి ఏప్రిల్ మే జూన్ జూలై ఆగస్టు సెప్టెంబర్ అక్టోబర్ నవంబర్
    డిసెంబర్""".split()
    scales = frozenset((*_PLURAL_SCALES, *"కోటి కోట్ల లక్ష లక్షల వేల మిలియన్లు బిలియన్లు".split()))
    clock_words = ("గంట", "గం")
    only_attached = frozenset(("కీ", "కే", "పై", "పైన", "నే"))
    day_halves = ("ఏ ఎం", "పీ ఎం")
    point = dot = "పాయింట్"
    over = "బై"
    to = "నుండి"
    minus = "మైనస్"
    plus = "ప్లస్"
    and_ = "మరియు"

    def cardinal(self, number: int) -> str:
        if number < 20:
            return _BELOW_TWENTY[number]
        if number < 100:
            tens, ones = divmod(number, 10)
            return _TENS[tens - 2] + (f" {_BELOW_TWENTY[ones]}" if ones else "")
        size, noun = next(scale for scale in _SCALES if number >= scale[0])
        times, rest = divmod(number, size)
        if times > 1:
            head = self.count(self.cardinal(times), noun)
        else:
            head = "నూట" if size == 100 and rest else noun.partition("\t")[0]
        if not rest:
            return head
        tail = self.cardinal(rest)
        if tail.startswith(("లక్ష", "వెయ్యి")):
            tail = f"{_ONE_BEFORE_NOUN} {tail}"  # or కోటి లక్ష would be a product
        return f"{_oblique(head)} {tail}"

    def year(self, number: int) -> str:
        if not 1100 <= number < 2000:
            return self.cardinal(number)
        hundreds, rest = divmod(number, 100)
        head = f"{self.cardinal(hundreds)} వందలు"
        return f"{_oblique(head)} {self.cardinal(rest)}" if rest else head

    def ordinal(self, spoken: str) -> str:
        return _before_vowel(spoken) + "వ"

    def with_ending(self, spoken: str, ending: str) -> str | None:
        if ending in ("ో", "వో"):
            return _before_vowel(spoken) + "ో"
        if ending == "వ" or (ending[0] == "వ" and ending[1:] in _AFTER_ORDINAL):
            return _before_vowel(spoken) + ending
        if ending[0] == "వ" and ending[1:].startswith(_ORDINAL_NOUNS):
            return f"{self.ordinal(spoken)} {ending[1:]}"
        if ending not in _CASE_ENDINGS:
            return None
        # శాతం becomes శాతానికి and శాతాన్ని; the letter ఎం has no such stem.
        if spoken.endswith("ం") and not spoken.endswith("ఎం") and ending in ("కి", "కు", "ని", "ను"):
            return spoken[:-1] + ("ానికి" if ending[0] == "క" else "ాన్ని")
        if spoken.endswith(("లు", "ళ్ళు")) and ending != "గా":
            already_plural = ending[0] == "ల" and ending[1:2] != "ో"
            return spoken[:-1] + (ending[1:] if already_plural else ending)
        return spoken + ending

    def before_word(self, spoken: str, word: str) -> str:
        if word in self.scales or word.startswith("మంది"):
            return _attributive(spoken)
        if word.endswith(_PLURAL_ENDINGS) and spoken.count(" ") < 2:  # a longer one may be a year
            return _attributive(spoken)
        if word.endswith(_PLURAL_ENDINGS) or word.startswith(_MEASURES):
            return _oblique(spoken)
        return spoken

    def count(self, spoken: str, noun: str) -> str:
        singular, _, plural = noun.partition("\t")
        return f"{_attributive(spoken)} {singular if spoken == _ONE else plural or singular}"

    def join_amounts(self, amounts: list[str]) -> str:
        return " ".join([*map(_oblique, amounts[:-1]), amounts[-1]])

    def time(self, hours: int, minutes: int, seconds: int) -> str:
        parts = ["ఒంటి గంట" if hours == 1 else self.count(self.cardinal(hours), "గంట\tగంటలు")]
        if minutes:
            parts.append(self.count(self.cardinal(minutes), "నిమిషం\tనిమిషాలు"))
        if seconds:
            parts.append(self.count(self.cardinal(seconds), "సెకను\tసెకన్లు"))
        return self.join_amounts(parts)


def _oblique(spoken: str) -> str:
    """A plural loses its last vowel when more follows: వేలు, వేల."""
    return spoken[:-1] if spoken.endswith("లు") else spoken


def _attributive(spoken: str) -> str:
    if spoken.endswith(_ONE) and TeluguWording.point not in spoken:
        return spoken.removesuffix(_ONE) + _ONE_BEFORE_NOUN
    return _oblique(spoken)


def _before_vowel(spoken: str) -> str:
    """The stem to which an ordinal's vowel is added: మూడు, మూడ; ఇరవై, ఇరవయ్య."""
    if spoken.endswith("ై"):
        return spoken[:-1] + "య్య"
    return spoken.rstrip(_VOWEL_SIGNS)
