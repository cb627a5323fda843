"""The colours of the levels, lowest first, in workbooks and reports. Black text reads on all."""

LEVEL_COLOURS = ("E8EAED", "CFE8CF", "FCEFB4", "F9C98D", "F2A09A")
