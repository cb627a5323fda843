"""From a study to its model. Every name, level and cost is checked here."""
