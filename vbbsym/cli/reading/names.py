"""What the name of a column, a row or a variable says about its numbers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from string import ascii_lowercase

ROLES = ("start", "end")
_PAIRS = [ROLES, ("initial", "final"), ("begin", "end"), ("start", "finish"), ("start", "stop")]
_TIMES = {"t", "time", "times", "date"}
_COUNTER = re.compile(
    r"|[ijkn#]|id|idx|index|no\.?|n\.?[°º]|№|nr\.?|row|rank|walker|particle"
    r"|unnamed: \d+|level_\d+|\.\.\.1"
)
_SETTINGS = {*_TIMES, "sample", "run", "seed", "step", "trial", "year", "t_f", "tf"}
_MEASURES = {"density", "weight", "mass", "error", "count", "probability", "multiplicity", "std"}
_POSITIONS = {
    "position",
    "eigenvalue",
    "eig",
    "eval",
    "lambda",
    "λ",
    "x",
    "value",
    "walker",
    *ROLES,
}
TOTALS = (
    r"(?:grand |sub)?total[es]?(?: [^,;\t|\d]*)?|sum|summe|somme|suma|gesamt|итого|合计|合計"
    r"|mean|average|avg|mittelwert|moyenne"
)
_NUMBERED = re.compile(r"(.*?)[\s_.(\[]*\d+[)\]]?")


def words(name: str) -> list[str]:
    """The words of a name such as "Start (m)", "x_end" or "startPos", in lower case."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def role_of(name: str, pair: Sequence[str] = ROLES) -> str | None:
    """The one end that ``name`` speaks of. A start time is no start."""
    said = words(name)
    roles = [role for role, word in zip(ROLES, pair, strict=True) if {word, word + "s"} & {*said}]
    timed = len(said) == 2 and _TIMES.intersection(said)
    return roles[0] if len(roles) == 1 and not timed else None


def roles_of(names: Sequence[str]) -> list[str | None]:
    """The role of each name. Other words for the two ends count only as a pair."""
    for pair in _PAIRS:
        roles = [role_of(name, pair) for name in names]
        if set(ROLES) <= set(roles):
            return roles
    return [role_of(name) for name in names]


def for_role(names: Sequence[str], role: str) -> list[int]:
    """Which of ``names`` are for ``role``. The bare word beats one such as "start_error"."""
    found = [i for i, other in enumerate(roles_of(names)) if other == role]
    found = [i for i in found if not is_measure(names[i])]
    return [i for i in found if names[i].lower() == role] or found


def is_counter(name: str) -> bool:
    """Whether whole numbers under this name would only count the rows."""
    return bool(_COUNTER.fullmatch(name.lower()))


def is_setting(name: str) -> bool:
    """Whether it tells when or in which sample the positions were taken."""
    return name.lower() in _SETTINGS


def is_total(name: str) -> bool:
    """Whether it names a sum or a mean."""
    return bool(re.fullmatch(TOTALS, name, re.IGNORECASE))


def is_imaginary(name: str) -> bool:
    """Whether it names imaginary parts."""
    return not {"im", "imag", "imaginary"}.isdisjoint(words(name)[:1] + words(name)[-1:])


def is_measure(name: str) -> bool:
    """Whether it names a weight, an error or the like, which is no position."""
    return any(word.removesuffix("s") in _MEASURES or word in _MEASURES for word in words(name))


def is_position(name: str) -> bool:
    """Whether it plainly names positions."""
    return any(word.removesuffix("s") in _POSITIONS for word in words(name))


def families(names: Sequence[str]) -> list[list[int]]:
    """The groups of two or more names that count up, as x1, x2 or a, b, c do."""
    groups: dict[str, list[int]] = defaultdict(list)
    for index, name in enumerate(names):
        if numbered := _NUMBERED.fullmatch(name):
            groups[numbered[1]].append(index)
    letters = "".join(name[-1:].lower() for name in names)
    if all(names) and ascii_lowercase.startswith(letters) and len({x[:-1] for x in names}) == 1:
        groups["letters"] = list(range(len(names)))
    return [group for group in groups.values() if len(group) > 1]


def is_family(names: Sequence[str]) -> bool:
    """Whether all of ``names`` count up together."""
    return [len(group) for group in families(names)] == [len(names)]
