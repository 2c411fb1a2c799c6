"""Writes countries.tsv: the codes and names of each country. It needs the packages babel and pycountry."""

from pathlib import Path

import pycountry
from babel import Locale, UnknownLocaleError
from babel.languages import get_official_languages

#: Every country's name is listed in these languages, and in its own official ones.
LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl", "pl", "sv"]

#: Names in common use that neither source has.
OTHER_NAMES = {
    "CZ": ["Czech Republic"],
    "DE": ["BRD"],
    "GB": ["UK", "Great Britain", "Britain", "England", "Scotland", "Wales", "Northern Ireland", "Großbritannien"],
    "NL": ["Holland", "The Netherlands"],
    "TR": ["Turkey"],
    "US": ["America", "EEUU"],
    "XK": ["XKX"],
}


def names(code: str) -> list[str]:
    country = pycountry.countries.get(alpha_2=code)
    found = [getattr(country, field, None) for field in ("alpha_3", "name", "official_name", "common_name")]
    for language in [*LANGUAGES, *get_official_languages(code, de_facto=True)]:
        try:
            found.append(Locale.parse(language).territories.get(code))
        except UnknownLocaleError:
            continue
    return list(dict.fromkeys([name for name in found if name] + OTHER_NAMES.get(code, [])))


def main() -> None:
    codes = sorted({country.alpha_2 for country in pycountry.countries} | OTHER_NAMES.keys())
    lines = ["\t".join([code, *names(code)]) + "\n" for code in codes]
    Path(__file__).with_name("countries.tsv").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
