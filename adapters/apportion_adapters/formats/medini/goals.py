"""The safety goals that a medini project links to its events, and the ASIL of each."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from apportion.sdk import Draft, Place, find_standard
from apportion_adapters.formats.medini.project import Item, Project

_ASIL = "ISO26262_asil"


class Goals:
    """`of_event` has the goals that each linked event is traced to, or from."""

    def __init__(self, project: Project, events: Collection[Item], draft: Draft) -> None:
        self._project, self._draft, self._standard = project, draft, find_standard("asil")
        self.of_event: dict[Item, list[Item]] = {}
        for traces in project.roots(".trace.medini"):
            for trace in traces.children("traces"):
                ends = list(self._ends(trace))
                goals = [end for end in ends if end.type == "SafetyGoal"]
                for event in (end for end in ends if goals and end in events):
                    self.of_event.setdefault(event, []).extend(goals)

    def targets(self, event: Item) -> list[tuple[str, Place]]:
        """The highest ASIL of an event's goals, and that of the hazard analysis if it is higher.

        There is none if any of the goals has no known ASIL.
        """
        goals = self.of_event.get(event, [])
        analysed = [found for goal in goals if (found := self._analysed(goal))]
        stated = [self._stated(goal) or self._analysed(goal) for goal in goals]
        if not goals or None in stated:
            return []
        highest = max(filter(None, stated), key=self._rank)
        higher = [own for own in analysed if self._rank(own) > self._rank(highest)]
        return [highest, *sorted(higher, key=self._rank)[-1:]]

    def _rank(self, target: tuple[str, Place]) -> int:
        """A text that is no level ranks highest, so that it is the one that gets refused."""
        rank = self._standard.rank(target[0])
        return len(self._standard.levels) if rank is None else rank

    def _ends(self, trace: Item) -> Iterator[Item]:
        for reference in (end.node.get("href", "") for end in trace.children()):
            is_wanted = reference.partition("#")[0].endswith((".fta", ".safetygoal"))
            if is_wanted and (item := self._project.follow(trace.part, reference)):
                yield item

    def _stated(self, goal: Item) -> tuple[str, Place] | None:
        """XMI leaves out an attribute that has its default, and the profile says what that is."""
        level, place = goal.text(_ASIL), self._project.place(goal)
        if _ASIL not in goal.node.attrib and self._standard.rank(level := self._default()):
            message = (
                f"goal {goal.text('identifier')} states no ASIL, so it has the project's default"
            )
            self._draft.warn(f"{message}, {level}", place)
        elif not goal.text(_ASIL) or level.upper() == "NONE":
            return None
        return self._standard.labelled(level), place

    def _default(self) -> str:
        path = f".//*[@name='SafetyGoalExtension']/*[@name='{_ASIL}']"
        features = (own.node.find(path) for own in self._project.roots(".profiling"))
        return next((own.get("defaultValueLiteral", "") for own in features if own is not None), "")

    def _analysed(self, goal: Item) -> tuple[str, Place] | None:
        """The highest ASIL among the hazardous events that name a goal, unless that is QM."""
        graph, found = self._standard.risk_graph, []
        for analysis in self._project.roots(".ha"):
            for row in analysis.children("hazardElements"):
                if graph and goal in self._project.referred(
                    row, "ISO26262_safetyGoal", required=False
                ):
                    classes = [row.text(f"ISO26262_{own.name}")[1:] for own in graph.factors]
                    if all(map(str.isdecimal, classes)):
                        found.append((graph.rank([*map(int, classes)]), self._project.place(row)))
        rank, place = max(found, default=(0, Place()))
        level = self._standard.levels[min(rank, self._standard.ranks[-1])]
        return (self._standard.labelled(level), place) if rank else None
