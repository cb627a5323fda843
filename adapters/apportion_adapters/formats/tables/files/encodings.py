"""Text that is not Unicode, and has titles only in another code page than the usual one."""

from __future__ import annotations

from dataclasses import replace

from apportion import InputError
from apportion.sdk import Answer, Question, Source
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.files.csv_files import delimiter_of

_CODE_PAGES = {
    "gb18030": "Chinese",
    "cp932": "Japanese",
    "cp1251": "Cyrillic",
    "cp1250": "Central European",
}


def refuse_other_code_page(source: Source) -> None:
    """Ask for the encoding of a file whose header can be read in another code page alone."""
    no_choices = Choices({})
    if delimiter_of(source, no_choices) is not None:
        return
    answers = []
    for code_page, script in _CODE_PAGES.items():
        try:
            is_known = delimiter_of(replace(source, stated_encoding=code_page), no_choices)
        except InputError:
            continue
        if is_known is not None:
            answers.append(Answer(f"{script} ({code_page})", [("encoding", code_page)]))
    if answers:
        text = "this is not UTF-8, and no title is known in Windows-1252. Which encoding has it?"
        raise InputError.asking(Question.blocking("encoding", [], text, source.place, answers))
