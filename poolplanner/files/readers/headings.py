"""The vocabulary of headings: which say where or what was read, and which kind of number stands under the rest.

Another maker's word for something belongs in one of these tables.
"""

import re
import unicodedata
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Literal

from poolplanner.files.readers.sheet import folded, vocabulary

# In each table an earlier word is preferred.
WELL = vocabulary(
    "well position, well positions, well, wells, position, pos, well pos, well location, location, well no, "
    "well nr, well number, well index, well address, well coordinates, pool well, source well, sample pos, "
    "sample position, plate position, plate well, tube position, tube pos, rack position, location cell, "
    "position id, "
    "well set, well loc, coordinate, coordinates, puits, pocillo, pozo, poço, pozzetto, kavität, "
    "vertiefung, лунка, 孔, 孔位, 反应孔"
)
WELL_OR_SAMPLE = vocabulary("well id, well name, well label")
TUBE = vocabulary("tube, tube no, tube nr, tube number, rotor position, capillary, no, nr")
ROW = vocabulary("row, well row, plate row, tube row, location row")
COLUMN = vocabulary("column, col, well column, well col, plate column, tube column, location column")
POOL = vocabulary(
    "pool, pools, pool id, pool name, pool number, pool no, pool nr, pool num, pool nummer, pool index, pool code, "
    "pool label, pooled sample"
)
PLATE = vocabulary(
    "plate, pool plate, source plate, plate name, plate id, plate number, plate no, plate barcode, rack, "
    "rack id, rack barcode, rack name, rack code, rack number, labware id"
)
TARGET = vocabulary(
    "target name, target, target gene, gene name, gene, detector name, detector, assay, assay name, analyte, "
    "marker, cible, 基因, 靶标, fluor, fluorophore, dye, dye name, reporter, reporter dye, channel, filter, "
    "filter combination, wavelength, wavelength nm, wavelengths nm, farbstoff, 染料, 通道"
)
SAMPLE = vocabulary("sample name, sample, sample id, name, well name, sample ntc control, well id, 样本名称")
CYCLE = vocabulary(
    "cycle, cycles, cycle number, cycle no, cycle nr, cycle index, zyklus, zyklen, ciclo, 循环"
)

Kind = Literal["ct", "plain", "measured", "quantity", "unknown", "derived", "doubtful", "label"]
"""`plain` says no more than "value". `derived` is worked out from readings. A `label` is never a reading, and
what is `doubtful` is one only where nothing else is: a "Score" or a "Number of positives"."""

_CT = re.compile(
    r"(?<![^\W\d_]) (?: c\s?\(\s?[tqp]\s?\) | c[_\s.]?[tq] | cp(?!\s?/) | crt | thresh[a-z]*[\s_.]*cycles? "
    r"| cycle[\s_.]?(?:(?:at|to)[\s_.]?)?threshold | cross(?:ing)?[\s_.]*(?:point|threshold|cycle) "
    r"| quanti[a-z]+[\s_.]?cycle "
    r"| cycle[\s_.]?(?:of[\s_.]?)?quanti[a-z]+ | schwellenzyklus | cycle\sseuil )"
    r"(?: [\s_.-]?(?:values?|werte?|值) )? (?![^\W\d_])",
    re.IGNORECASE | re.VERBOSE,
)
_LOOKALIKES = str.maketrans("СсТтРр∆", "CcTtPpΔ")
_CAMEL_CASE = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=C[tqp]\b)|(?<=\bC[tqp])(?=[A-Z][a-zA-Z])|(?<=^Is)(?=[A-Z])"
)
# Agilent adds which fluorescence the Ct was taken from.
_CT_BASIS = re.compile(r"[(\[]\s*(?:Δ|d|delta ?|\?)?Rn?\s*[)\]]", re.IGNORECASE)
_WORDS: dict[Kind, str] = {
    "label": "id name sample color colour replicate task content threshold baseline tm melt melting temp "
    "temperature date cycle cycles dil dilution volume vol efficiency slope intercept comment comments note notes "
    "barcode batch lot operator setpoint standard given expected nominal known quality gain aliquots state "
    "uncertain method mode cutoff squared rsq repeat schmelztemperatur schwellenwert seuil umbral "
    "temperatur probennummer",
    "doubtful": "no nr number index group type peak time run point score status flag flags size",
    "derived": "mean avg average median sd se sem std stdev stddev dev cv error err conf confidence delta dct "
    "dcq ddct ddcq δ δδ δct δcq δδct δδcq ci adj adjusted log min max rep rq ratio var diff",
    "quantity": "quantity qty sq amount menge quantité cantidad",
    "measured": "rfu rlu od abs absorbance fluorescence luminescence lum conc concentration copies intensity "
    "signal value values raw nm spots counts rn drn konzentration",
}
_KINDS = {kind: frozenset(words.split()) for kind, words in _WORDS.items()}
_PLAIN = vocabulary("value, values, reading, readings, result, results, count, counts, signal, measurement")
_SERIALS = vocabulary(
    "no, nr, number, index, group, type, run, time, set point, run no, run number, serial no, serial number"
)
_MELT = frozenset(("tm", "melt", "melting", "derivative"))
_AXIS = frozenset(("temp", "temperature", "time", "reading"))
_REPLICATE = re.compile(r"(?<![a-z])rep(?:licate|l)?[\s_.#-]*(?:\d+|(?<=[\s_-])[a-h])\b", re.IGNORECASE)

_DYE = re.compile(
    r"(?<![a-z0-9])(?:6-?)?(fam|vic|hex|joe|tet|rox|ned|aby|jun|tamra|cy ?[357](?:\.5)?|texas ?red"
    r"|sybr(?: green(?: i)?)?"
    r"|evagreen|quasar ?\d{3}|cal ?(?:fluor )?(?:red|orange|gold) ?\d{3}|atto ?\d{3}|red ?6\d\d"
    r"|green|yellow|orange|red|crimson|blue)(?![a-z0-9])",
    re.IGNORECASE,
)
_AROUND_A_NAME = " _.-:/@,()[]"


def columns_named(headings: Sequence[str], names: Collection[str]) -> list[int]:
    """The columns with these folded headings, in the order of `names`."""
    plain = [folded(heading) for heading in headings]
    return [column for name in names if name in plain for column, seen in enumerate(plain) if seen == name]


@lru_cache(maxsize=4096)
def kind_of(heading: str) -> Kind:
    if folded(heading) in _PLAIN:
        return "plain"
    if folded(heading) in _SERIALS:
        return "label"
    rest, cts = _CT.subn(" ", _CT_BASIS.sub(" ", _latin(heading)))
    words = _words(_REPLICATE.sub(" ", rest))
    if cts and "call" in words:
        return "label"
    if cts:
        words -= {"sample", "cycle", "cycles", "number", "no"}
        # "Group B Strep" and "HSV type 1" are targets.
        words -= {"group", "type"} if len(words) > 1 else set()
    elif words & {*_KINDS["measured"], "result", "reading"}:
        # "Sample OD" is a reading, and "Threshold Value" is not.
        words -= {"sample", "point"}
    known = next((kind for kind, vocabulary in _KINDS.items() if words & vocabulary), None)
    if cts and known in (None, "measured"):
        return "ct"
    return known or ("measured" if re.fullmatch(r"a?[2-9]\d\d", folded(heading)) else "unknown")


def names_ct(heading: str) -> bool:
    """Whether a heading or title says that the values are Cts, or means of them."""
    return _CT.search(_latin(heading)) is not None


def says_no_more(heading: str, than: Collection[str]) -> bool:
    """Whether these are the only known words in a heading, but for the Ct."""
    return all(known.isdisjoint(words_of(heading).difference(than)) for known in _KINDS.values())


def names_melt(heading: str) -> bool:
    return not _MELT.isdisjoint(words_of(heading))


def names_axis(heading: str) -> bool:
    """Whether this could be what a curve runs along."""
    return folded(heading) in CYCLE or not _AXIS.isdisjoint(words_of(heading))


def without_replicate(heading: str) -> str | None:
    """The "Ct" of "Ct rep 2", or None if the heading names no replicate."""
    rest, found = _REPLICATE.subn("", heading)
    return (rest.strip(_AROUND_A_NAME) or "Value") if found else None


def target_in(heading: str) -> str:
    """The "FAM" of "FAM Ct" or "Cq (FAM)"; "" of "Ct"; and any other heading as it is."""
    text = _CT_BASIS.sub(" ", _latin(heading))
    found = list(_CT.finditer(text))
    if not found:
        return "" if kind_of(heading) == "plain" else heading
    # The last alone is cut, since CT is also a target: Chlamydia trachomatis.
    rest = f"{text[: found[-1].start()]} {text[found[-1].end() :]}".strip(_AROUND_A_NAME)
    return rest if len(found) == 1 or not _CT.search(rest) or rest == "CT" else ""


def aliases_of(name: str) -> tuple[str, ...]:
    """What else a target called "N1 (FAM)" or "N1 RFU" may be asked for by."""
    words = [word for word in re.split(r"[\s_]+", name) if kind_of(word) not in ("plain", "measured")]
    bare = " ".join(words)
    dye = _DYE.search(bare)
    if dye is None:
        return (bare,)
    return bare, dye[1], f"{bare[: dye.start()]} {bare[dye.end() :]}".strip(_AROUND_A_NAME)


def is_dye(name: str) -> bool:
    return _DYE.fullmatch(name) is not None


def _latin(heading: str) -> str:
    """With words apart. QuantStudio writes Ct with a Cyrillic т."""
    text = unicodedata.normalize("NFKC", _repaired(heading))
    # A code page without т or Δ has a question mark for each.
    text = re.sub(r"(?<![^\W\d_])C[?\ufffd](?!\w)", "Ct", text)
    text = re.sub(r"^[?\ufffd]+(?= ?C[tqT]\b)", "Δ", text)
    text = re.sub(r"(?<![^\W\d_])[СсCc][ТтРрtqp](?![^\W\d_])|∆", lambda c: c[0].translate(_LOOKALIKES), text)
    return _CAMEL_CASE.sub(" ", re.sub(r"(Δ+|\bd+)(?=C[tqT]\b)", r"delta ", text))


def _repaired(text: str) -> str:
    """UTF-8 that a spreadsheet opened in a Western code page, and saved again."""
    for encoding in ("cp1252", "mac_roman"):
        with suppress(UnicodeError):
            return text.encode(encoding).decode("utf-8")
    return text


def words_of(heading: str) -> set[str]:
    return _words(_latin(heading))


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", text.casefold()))
