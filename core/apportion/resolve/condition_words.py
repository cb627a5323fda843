"""Telling whether the name or the description of an event sounds like a condition.

This only decides what is asked. No word here makes an event a condition.
"""

from __future__ import annotations

import re

_SURROUNDINGS = frozenset(
    """external ext environment environmental ambient weather rain rainy snow snowy ice icy icing
    fog foggy storm lightning wind crosswind gust turbulence windshear hail flood flooding
    aquaplaning hydroplaning sun sunlight glare sandstorm thunderstorm whiteout frost animal deer
    wildlife earthquake darkness night bird birdstrike traffic pedestrian obstacle slippery misuse
    situation scenario human extern externe externer externes umwelt umgebung wetter regen schnee
    glatteis nebel blitzschlag fahrer fahrerfehler bediener bedienfehler fehlbedienung fahrsituation
    environnement météo pluie neige verglas brouillard foudre humaine externo externa lluvia
    esterno esterna pioggia""".split()
)
# In languages with no spaces: external, environment, weather, a driver, a pilot, human error.
_UNSPACED = re.compile("外部|环境|環境|天气|天候|驾驶员|運転者|飞行员|操作员|人为|誤操作")
# These are also parts and functions: a gate driver, an auto pilot. So the words beside them count.
_PEOPLE = frozenset(
    """driver pilot crew operator passenger occupant conducteur pilote opérateur équipage operador
    piloto conducente""".split()
)
_BEFORE_A_PERSON = frozenset(
    "the a no by of to and flight cabin inattentive distracted drowsy le la du el del il".split()
)
_DEEDS = frozenset("action reaction response intervention mistake inattention".split())
# Soon after one of all those words, these make it a part: a rain sensor, an external watchdog.
_PARTS = frozenset(
    """sensor sensors detector detection detect monitor monitoring watchdog wdg wd valve ecu mcu ic
    chip stage fet mosfet circuit board module unit controller control software sw supply memory
    ram flash eeprom clock oscillator lamp light display warning alert alarm interface panel
    station console switch relay pump heater protection camera radar airbag door seat output
    input channel joystick stick adc""".split()
)
_PART_WITHIN = 2  # words, as in "external power supply"
# These start a new phrase: neither "ice on sensor" nor "external short circuit" is a part.
_BREAKS = frozenset("the a to not on in at of short open ignores misses overrides".split())
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")  # also those in IcyRoad


def sounds_like_condition(text: str) -> bool:
    """Tell whether a text names the surroundings or a person, and not a part named after them."""
    words = [word.casefold() for word in _WORD.findall(text)]
    for position, word in enumerate(words):
        is_cue = word in _SURROUNDINGS or (word in _PEOPLE and _is_person(words, position))
        if is_cue and not _names_a_part(words[position + 1 :]):
            return True
    return bool(_UNSPACED.search(text))


def _is_person(words: list[str], position: int) -> bool:
    if position == 0 or words[position - 1] in _BEFORE_A_PERSON:
        return True
    following = words[position + 1] if position + 1 < len(words) else ""
    return following in _DEEDS or (following == "error" and words[position] != "driver")


def _names_a_part(following: list[str]) -> bool:
    """Tell whether these next words end in a part, with nothing that starts another phrase."""
    for word in following[:_PART_WITHIN]:
        if word in _BREAKS:
            return False
        if word in _PARTS:
            return True
    return False
