"""The refusal of a level that rests only on requirements which are marked as withdrawn."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import InputError
from apportion_adapters.formats.reqif.document import is_wording
from apportion_adapters.formats.reqif.matching import Match

# ReqIF has no status, so each project has its own. These are the usual words for the last one.
_WITHDRAWN = (
    "deleted|obsolete|rejected|withdrawn|cancell?ed|removed|retired|deprecated|superseded|"
    "discarded|gelöscht|entfallen|gestrichen|verworfen|abgelehnt|veraltet|supprimée?|obsolète|"
    "rejetée?|annulée?|已?删除|削除|已?废弃|廃止"
)
# The word must be all of a value, but for a number or a remark: "9 - Rejected (duplicate)".
_AS_STATUS = re.compile(rf"(?i)[\W\d_]*({_WITHDRAWN})( by .*|\s*[(:].*|[\W\d_]*)")
_AS_FLAG = re.compile(rf"(?i)(.*\W)?(is_?)?({_WITHDRAWN})\W*")  # the title of a yes-or-no attribute
_SET = ("true", "1", "yes", "x")  # how such an attribute says that it applies


def refuse_withdrawn(matches: Sequence[Match]) -> None:
    """Refuse an element whose requirements are all marked as withdrawn.

    Beside one that is in force they do no harm, since an element has the lowest of its levels.
    """
    marked = [(match, _mark_of(match)) for match in matches]
    in_force = {element for match, mark in marked if not mark for element in match.elements}
    for match, mark in marked:
        for element in match.elements:
            if element not in in_force:
                message = (
                    f"no requirement of '{element}' seems to be in force, since {mark}; "
                    "add one that is, or change that value"
                )
                raise InputError(message, match.requirement.place)


def _mark_of(match: Match) -> str:
    """Say which value marks a requirement as withdrawn, if any does."""
    for title, values in match.document.cells(match.requirement).items():
        for text in values:
            is_status = not is_wording(title) and _AS_STATUS.fullmatch(text)
            is_flag = text.casefold() in _SET and _AS_FLAG.fullmatch(title)
            if (is_status or is_flag) and text not in match.elements:
                return f"'{title}' is '{text}'"
    return ""
