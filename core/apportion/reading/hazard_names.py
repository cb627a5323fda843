"""Giving a hazard the logic that goes by another name, as --read says, in whatever format."""

from __future__ import annotations

from apportion.study.draft import Draft


def rename_hazards(draft: Draft) -> None:
    """Give each hazard with no logic the name of the logic that --read says it means."""
    if not draft.option("read"):
        return
    with_logic = {h.name for h in draft.hazards if h.cut_sets or h.gate is not None}
    with_logic.update(draft.gates)
    new_names = {}
    for name in {hazard.name for hazard in draft.hazards} - with_logic:
        if draft.option("read").get(name) in with_logic:
            new_names[name] = draft.meaning_of(name)
    draft.hazards[:] = [
        hazard._replace(name=new_names[hazard.name], cut_sets=None)
        if hazard.name in new_names
        else hazard
        for hazard in draft.hazards
    ]
    draft.row_targets[:] = [
        hazard._replace(name=new_names.get(hazard.name, hazard.name))
        for hazard in draft.row_targets
    ]
    draft.records[:] = [
        record._replace(cells={**record.cells, "Hazard": new_names[record.cells["Hazard"]]})
        if record.cells.get("Hazard") in new_names
        else record
        for record in draft.records
    ]
    draft.descriptions[:] = [
        description._replace(name=new_names[description.name])
        if description.subject == "hazard" and description.name in new_names
        else description
        for description in draft.descriptions
    ]
