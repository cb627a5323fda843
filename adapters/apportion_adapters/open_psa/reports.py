"""Cut sets as SCRAM and XFTA report them."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import PurePath

from apportion import Group, Hazard, InputError
from apportion.sdk import Draft, Source, tidy
from apportion_adapters.open_psa.scopes import name_of
from apportion_adapters.xml_files import Node, child_text, parse, place_of

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?%?")
_XFTA_HEADER = ("variable", "source-handle", "time")


def read_scram(source: Source, draft: Draft) -> None:
    """Add a hazard for each sum of products."""
    root = parse(source)
    sums = root.findall("results/sum-of-products")
    if not sums:
        raise InputError("the report holds no <sum-of-products>", place_of(source, root))
    limit = child_text(root, ".//limits/product-order")
    groups: dict[str, dict[str, None]] = {}
    for node in sums:
        name, place = name_of(source, node), place_of(source, node)
        products = node.findall("product")
        if node.get("products", str(len(products))).strip() != str(len(products)):
            stated = node.get("products")
            message = f"the list is incomplete: {stated} products stated, {len(products)} found"
            raise InputError(message, place)
        cut_sets = [_failed(source, product, groups) for product in products]
        if any(product.find("not") is not None for product in products):
            draft.warn("negated events are left out of the cut sets", place)
        if (limit.isdecimal() and int(limit) < 20) or any(str(len(s)) == limit for s in cut_sets):
            message = f"SCRAM left out cut sets above order {limit}: this result may be too low"
            draft.caveats.append(source.place.says(f"{message}; give the tree itself"))
        lines = [place_of(source, product).line for product in products]
        draft.hazards.append(Hazard(name, None, cut_sets, None, place, lines))
    for name, members in groups.items():
        draft.dependencies.append(Group(name, list(members), "common-cause group", source.place))


def _failed(source: Source, product: Node, groups: dict[str, dict[str, None]]) -> tuple[str, ...]:
    events = []
    for node in product:
        if node.tag == "basic-event":
            events.append(name_of(source, node))
        elif node.tag == "ccf-event":
            members = [name_of(source, member) for member in node]
            groups.setdefault(node.get("ccf-group", ""), {}).update(dict.fromkeys(members))
            events += members
        elif node.tag != "not":
            raise InputError("this is not known in a product", place_of(source, node))
    return tuple(dict.fromkeys(events))


def read_xfta(source: Source, draft: Draft) -> None:
    """Add a hazard for each listing in the file."""
    name = PurePath(source.name).stem
    listings: list[tuple[str, int, list[tuple[int, list[str]]]]] = []
    in_listing = False
    for number, line in enumerate(source.text().split("\n"), 1):
        cells = tidy(line).split()
        if cells == ["minimal-cutsets"]:
            listings.append((name, number, []))
            in_listing = True
        elif len(cells) == 2 and cells[0] == "variable":
            name, in_listing = cells[1], False
        elif cells and in_listing:
            listings[-1][2].append((number, cells))
        elif cells and listings and cells[0] not in _XFTA_HEADER:
            raise InputError(f"'{cells[0]}' is not expected here", source.place.at(number))
    for name, start, rows in listings:
        if rows and set(rows[0][1]) <= {"rank", "order", "probability", "contribution", "cutset"}:
            del rows[0]
        numbers = Counter(_leading_numbers(cells) for _, cells in rows)
        if len(numbers) > 1:
            odd = next(n for n, c in rows if _leading_numbers(c) != numbers.most_common(1)[0][0])
            message = "the numbers before the events cannot be told from events that are numbers"
            raise InputError(message, source.place.at(odd))
        cut_sets = [tuple(cells[_leading_numbers(cells) :]) for _, cells in rows]
        lines = [number for number, _ in rows]
        draft.hazards.append(Hazard(name, None, cut_sets, None, source.place.at(start), lines))


def _leading_numbers(cells: list[str]) -> int:
    return next((i for i, cell in enumerate(cells) if not _NUMBER.fullmatch(cell)), len(cells))
