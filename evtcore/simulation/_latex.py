"""Text and tables for LaTeX. They are plain ASCII, and compile with no package."""

import re
import unicodedata
from collections.abc import Sequence

_SPECIAL = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": "$|$",
    "<": "$<$",
    ">": "$>$",
    '"': "''",
    "`": "{`}",  # after ! or ? it would turn that sign upside down
    "\u00b1": r"$\pm$",
    "\u00d7": r"$\times$",
    "\u00df": r"\ss{}",
    "\u00d8": r"\O{}",
    "\u00f8": r"\o{}",
    "\u03bb": r"$\lambda$",  # Unicode spells it lamda
    "\u039b": r"$\Lambda$",
    "\u2013": "--",
    "\u2019": "'",
    "\u2212": "$-$",
}
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0304": "=",
    "\u0308": '"',
    "\u030a": "r",
    "\u030c": "v",
    "\u0327": "c",
}
_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|mu|nu|xi|pi|rho|sigma|tau|upsilon"
    "|phi|chi|psi|omega|Gamma|Delta|Theta|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFD", character)
    base, accent = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{base}}}"
    if found := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        letter = found[2].lower() if found[1] == "SMALL" else found[2].capitalize()
        if _GREEK.fullmatch(letter):
            return f"$\\{letter}$"
    return f"[U+{ord(character):04X}]"


def escaped(text: str) -> str:
    """Any text, to be printed as it stands. A character that LaTeX lacks shows its code point."""
    signed = re.sub(r"(?<=[(, =])-(?=\.?\d)", "\u2212", unicodedata.normalize("NFC", text))
    # The braces keep a leading * or [ from being read as an option of the line break before it.
    return "{" + "".join(map(_character, signed)) + "}"


def tabular(heading: Sequence[str], blocks: Sequence[tuple[str, Sequence[Sequence[str]]]]) -> str:
    """A table of blocks, each with a title over its rows. All the entries are LaTeX already."""

    def row(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    lines = [rf"\begin{{tabular}}{{l{'r' * (len(heading) - 1)}}}", r"\hline", row(heading)]
    for title, rows in blocks:
        lines += [r"\hline", row([rf"\multicolumn{{{len(heading)}}}{{c}}{{{title}}}"])]
        lines += map(row, rows)
    return "\n".join([*lines, r"\hline", r"\end{tabular}"])
