"""Comparing the cut sets that medini stored in a project with those of the trees as read."""

from __future__ import annotations

from apportion import ApportionError, Hazard
from apportion.sdk import Budget, Draft, Question, as_listed, counted
from apportion_adapters.formats.medini.project import Item, Project
from apportion_adapters.formats.medini.trees import Trees

_SECONDS, _MOST_LISTED = 10, 200_000


def compare_stored(project: Project, trees: Trees, draft: Draft) -> None:
    """Warn of each stored list that differs. An empty one is a stub, and says nothing."""
    budget = Budget(_SECONDS)
    for analysis in project.roots(".cutsets"):
        if analysis.children("cutSets"):
            try:
                _compare(analysis, project, trees, draft, budget)
            except ApportionError as error:
                message = f"medini's stored cut sets are not compared: {error}"
                draft.warn(message, project.place(analysis))


def _compare(analysis: Item, project: Project, trees: Trees, draft: Draft, budget: Budget) -> None:
    model = project.one(analysis, "analyzedModel")

    def name_of(own_id: str) -> str:
        """The list refers to copies of the events, each of which refers to its original."""
        copy = project.follow(analysis.part, f"#{own_id}")
        notes = copy.children("eAnnotations") if copy else []
        originals = [e for n in notes for e in project.referred(n, "references", required=False)]
        event = next(iter(originals), None) or project.follow(model.part, f"#{own_id}")
        return trees.names.get(event, own_id) if event else (copy and copy.text("id")) or own_id

    top, place = name_of(analysis.text("topEvent")), project.place(analysis)
    if top not in trees.gates:
        raise ApportionError(f"their top event '{top}' is in no tree")
    rows = analysis.children("cutSets")
    theirs = {frozenset(map(name_of, row.text("trueEvents").split())) for row in rows}
    stated = analysis.text("cutSetLength")
    limit = int(stated) if stated.isdecimal() and int(stated) else None
    # A list may hold sets that are longer than its limit, but it need not hold all of those.
    order = max(limit, *map(len, theirs)) if limit else None
    listed = as_listed(Hazard(top, gate=top), trees.gates, order, budget, _MOST_LISTED)
    ours = {frozenset(events) for events in listed.cut_sets or ()}
    start = f"the stored cut sets '{analysis.text('name')}' of {top}"
    if missing := theirs - ours:
        message = f"{start} hold {_examples(missing)} that the tree as read does not give"
        question = Question.open(
            "stored",
            [top, *sorted(" ".join(sorted(events)) for events in missing)],
            f"{message}; unless they are stale, levels may be too low",
            place,
            as_it_is="They are stale, and the tree is right",
        )
        draft.ask(question, is_caveat=True)
    if extra := {events for events in ours - theirs if limit is None or len(events) <= limit}:
        draft.warn(
            f"{start} lack {_examples(extra)} of the tree; they may be stale, or cut off", place
        )


def _examples(sets: set[frozenset[str]]) -> str:
    first = min(map(sorted, sets), key=lambda events: (len(events), events))
    return f"{counted(len(sets), 'cut set')}, such as {{{', '.join(first)}}},"
