"""From files to a study, through the importers."""
