"""The samples that the page can start from. They are copies of files in the project's samples/."""

from __future__ import annotations

from importlib.resources import files
from typing import NamedTuple

from apportion.sdk import Inputs, Source


class Sample(NamedTuple):
    """What a sample is, and the names of its files."""

    text: str
    names: tuple[str, ...]

    def inputs(self) -> Inputs:
        """Its files, in memory."""
        return Inputs([Source(own, (files(__name__) / own).read_bytes()) for own in self.names])


SAMPLES = {
    "Steer-by-wire": Sample("ASIL. An invented workbook with three trees", ("steer-by-wire.xlsx",)),
    "Hybrid braking": Sample("ASIL. Four wheels, six hazards, 60 events", ("hbsm3.csv",)),
    "Cockpit displays": Sample(
        "DAL. Two displays with common causes", ("gates.csv", "common-causes.csv", "study.toml")
    ),
}
