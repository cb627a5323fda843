"""Cut sets as SCRAM reports them."""

from __future__ import annotations

from apportion import Group, Hazard, InputError
from apportion.sdk import Draft, Question, Source
from apportion_adapters.formats.open_psa.scopes import name_of
from apportion_adapters.formats.open_psa.unread import unread_in_report
from apportion_adapters.helpers.unread import ask_about_unread
from apportion_adapters.helpers.xml_files import Node, child_text, parse, place_of


def read_scram(source: Source, draft: Draft) -> None:
    """Add a hazard for each sum of products."""
    root = parse(source)
    sums = root.findall("results/sum-of-products")
    if not sums:
        raise InputError("the report holds no <sum-of-products>", place_of(source, root))
    limit = child_text(root, ".//limits/product-order")
    events = child_text(root, "information/model-features/basic-events")
    # No cut set is longer than the model has events. Nothing else in a report rules one out.
    if limit.isdecimal() and not (events.isdecimal() and int(events) <= int(limit)):
        question = Question.open(
            "truncated",
            [limit, *sorted(name_of(source, node) for node in sums)],
            f"SCRAM left out any cut sets above order {limit}: this result may be too low; give "
            f"the tree itself, or run `scram -l {events or 'N'}`",
            source.place,
            as_it_is="No larger cut set matters",
        )
        draft.ask(question, is_caveat=True)
    for node in root.iterfind("results/importance/basic-event"):
        draft.says_probability(
            name_of(source, node), node.get("probability", ""), place_of(source, node)
        )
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
        lines = [place_of(source, product).line for product in products]
        draft.hazards.append(Hazard(name, None, cut_sets, None, place, lines))
    ask_about_unread(unread_in_report(source, root), draft)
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
