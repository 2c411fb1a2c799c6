"""Writes countries.tsv: the codes and names of each country. It needs the package babel."""

from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.core import get_global
from babel.languages import get_official_languages

#: Every country's name is listed in these languages, and in its own official ones.
LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl", "pl", "sv"]

NOT_COUNTRIES = {"EU", "QO", "ZZ", "XA", "XB"}

#: Names in common use that the CLDR does not give first.
OTHER_NAMES = {
    "CZ": ["Czech Republic"],
    "DE": ["BRD"],
    "GB": ["UK", "Great Britain", "Britain", "England", "Scotland", "Wales", "Northern Ireland", "Großbritannien"],
    "HK": ["Hong Kong"],
    "KR": ["Republic of Korea", "Korea, Republic of"],
    "NL": ["Holland", "The Netherlands"],
    "RU": ["Russian Federation"],
    "TR": ["Turkey"],
    "US": ["United States of America", "America", "EEUU"],
    "XK": ["XKX"],
}

#: The three-letter code of each country. Codes that are no longer in use, such as DDR, are listed too.
LONG_CODES = [(new[0], old) for old, new in get_global("territory_aliases").items() if len(new) == 1 and len(old) == 3]


def names(code: str) -> list[str]:
    found: list[str | None] = [long for short, long in LONG_CODES if short == code and long.isalpha()]
    for language in [*LANGUAGES, *get_official_languages(code, de_facto=True)]:
        try:
            found.append(Locale.parse(language).territories.get(code))
        except UnknownLocaleError:
            continue
    return list(dict.fromkeys([name for name in found if name] + OTHER_NAMES.get(code, [])))


def main() -> None:
    codes = sorted({code for code, _ in LONG_CODES if code in Locale("en").territories and code not in NOT_COUNTRIES})
    lines = ["\t".join([code, *names(code)]) + "\n" for code in codes]
    Path(__file__).with_name("countries.tsv").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
