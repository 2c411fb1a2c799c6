"""Lists the public Rust API, the program's flags and the Python API, and compares them with the stored listings.

Usage: promises.py DOCS PROGRAM RELEASES [--record FILE]

DOCS is rustdoc's folder. Each `api.txt` under RELEASES has a heading for each item, and its promises indented.
"""

import argparse
import html
import inspect
import re
import subprocess
import sys
import typing
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import weber

#: An item, and one thing that a program may rely on.
Promise = tuple[str, str]

CRATES = ["dc_core", "discrete", "gauges", "penalty", "roads", "weber", "weber_io"]

#: The compiler's own traits, which no stable program can name.
UNNAMEABLE = ("Freeze", "StructuralPartialEq", "UnsafeUnpin")

#: The prefix of promises that share one line in a listing.
LIST = "impl "


def plain(markup: str) -> str:
    """The code in `markup` on one line, without the names of parameters, which a caller never writes."""
    markup = re.sub(r"<summary.*?</summary>", "", markup, flags=re.S).replace("<div", " <div").replace("</div>", " ")
    code = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())
    code = re.sub(r",? ([)>])", lambda found: found[0] if found[1] == ">" else ")", code.replace("( ", "(")).rstrip(",")
    return re.sub(r"(\(|, )(?:mut )?[a-z_][a-z_0-9]*: ", r"\1", code) if re.match(r"(\w+ )*fn ", code) else code


def members(body: str) -> Iterator[str]:
    """The fields or variants in the body of a declaration."""
    depth, start = 0, 0
    for index, letter in enumerate(body.replace("->", "--") + ","):
        depth += (letter in "({[<") - (letter in ")}]>")
        if letter == "," and depth == 0:
            if (member := body[start:index].strip()) and not member.startswith("/"):
                yield member
            start = index + 1


def of_page(page: str) -> Iterator[str]:
    declaration = plain(re.findall(r'<pre class="rust item-decl">(.*?)</pre>', page, re.S)[0])
    head, brace, body = declaration.partition(" {")
    is_record = bool(brace and re.search(r"pub (struct|enum) ", head))
    is_open = "#[non_exhaustive]" in head or "private fields" in body
    # A caller may match on, or build, a closed record. Nothing can then be added to it.
    yield declaration if is_record and not is_open else head
    if is_record and is_open:
        yield from members(body.rpartition("}")[0])
    for section, markup in re.findall(r'<h2 id="([^"]*)"(.*?)(?=<h2 id="[^"]*" class="section|\Z)', page, re.S):
        headers = [
            (level, plain(code)) for level, code in re.findall(r'<h(.) class="code-header">(.*?)</h', markup, re.S)
        ]
        if section.startswith("required-"):
            yield "requires " + " ".join(sorted(code + ";" for _, code in headers))
        elif section.startswith("provided-") or section == "implementations":
            yield from (code for level, code in headers if level == "4" or code.startswith("impl<"))
        elif section in ("trait-implementations", "synthetic-implementations", "foreign-impls"):
            for code in (code for level, code in headers if level == "3"):
                simple = re.fullmatch(r"impl(?:<'\w+(?:, '\w+)*>)? (!?\w+)(?:<'de>)? for \w+(?:<'\w+>)?", code)
                if not re.search(rf" (!\w+|{'|'.join(UNNAMEABLE)}) for ", code):
                    yield LIST + simple[1] if simple and section != "foreign-impls" else "has " + code


def of_rust(docs: Path) -> Iterator[Promise]:
    def of_module(folder: Path) -> Iterator[Promise]:
        path = "::".join(folder.relative_to(docs).parts)
        index = (folder / "index.html").read_text("utf-8")
        for name in re.findall(r'<dt id="reexport\.(\w+)"', index):
            yield f"{path}::{name}", "exists"
        for link, name in re.findall(r'<dt><a class="\w+" href="([^"]+)"[^>]*>(.*?)</a>', index):
            item = f"{path}::{plain(name)}"
            yield item, "exists"
            if link.endswith("/index.html"):
                yield from of_module((folder / link).parent)
            else:
                yield from ((item, promise) for promise in of_page((folder / link).read_text("utf-8")))

    for crate in CRATES:
        if (docs / crate).is_dir():
            yield from of_module(docs / crate)


def of_program(program: Path) -> Iterator[Promise]:
    def usage(*words: str) -> str:
        return subprocess.run([program, *words, "--help"], capture_output=True, text=True, check=True).stdout

    commands = usage().partition("Commands:")[2].partition("\n\n")[0]
    for command in set(re.findall(r"^  (\w+)", commands, re.M)) - {"help"}:
        for short, flag, value in re.findall(r"^ {2,6}(?:(-\w), )?(--[\w-]+)( <)?", usage(command), re.M):
            yield from ((f"weber {command}", name + " VALUE" * bool(value)) for name in (short, flag) if name)


def parameters(function: Any) -> Iterator[str]:
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.VAR_KEYWORD:
            for options in typing.get_args(each.annotation):
                yield from (f"takes {name}=" for name in options.__optional_keys__)
        elif each.name != "self":
            yield f"takes {each.name}=" if each.kind is each.KEYWORD_ONLY else f"takes {each.name} at {place}"
            if each.default is not each.empty:
                yield f"{each.name} defaults to {each.default!r}"


def of_python() -> Iterator[Promise]:
    for name in weber.__all__:
        item, value = f"weber.{name}", getattr(weber, name)
        yield item, "exists"
        if inspect.isfunction(value) or name == "WeberClustering":
            yield from ((item, promise) for promise in parameters(value))
        own = [kind for kind in getattr(value, "__mro__", ()) if kind.__module__.startswith("weber")]
        for kind in own:
            for key, member in {**inspect.get_annotations(kind), **vars(kind)}.items():
                if not key.startswith(("_", "set_")) or (key.endswith("__") and inspect.isfunction(member)):
                    yield item, f"has {key}"
                if not key.startswith("_") and inspect.isfunction(member):
                    yield from ((f"{item}.{key}", promise) for promise in parameters(member))


def load(file: Path) -> Iterator[Promise]:
    item = ""
    for line in file.read_text("utf-8").splitlines():
        if not line.startswith(" "):
            item = line
            yield item, "exists"
        elif re.fullmatch(rf" +{LIST}\w+(, \w+)*", line):
            yield from ((item, LIST + name) for name in line.strip().removeprefix(LIST).split(", "))
        else:
            yield item, line.strip()


def show(promises: set[Promise]) -> str:
    lines = []
    for item, group in groupby(sorted(promises), lambda promise: promise[0]):
        own = [promise for _, promise in group if promise != "exists"]
        traits = ", ".join(promise.removeprefix(LIST) for promise in own if promise.startswith(LIST))
        rest = [promise for promise in own if not promise.startswith(LIST)]
        lines += [item, *("  " + line for line in rest + [LIST + traits] * bool(traits))]
    return "".join(line + "\n" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser()
    for name in ("docs", "program", "releases", "--record"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    present = {*of_rust(given.docs), *of_program(given.program), *of_python()}
    present |= {(item, "exists") for item, _ in present}
    files = sorted(set(given.releases.glob("*/api.txt")) - {given.record})
    stored = {promise for file in files for promise in load(file)}
    if stored - present:
        sys.exit(f"These were promised, and are gone or changed:\n{show(stored - present)}")
    if given.record:
        given.record.parent.mkdir(exist_ok=True)
        given.record.write_text(show(present - stored), "utf-8")
    elif present - stored:
        sys.exit(f"These are new. If they are to be promised, run this with --record:\n{show(present - stored)}")
    print(f"All {len(stored)} promises hold.")


if __name__ == "__main__":
    main()
