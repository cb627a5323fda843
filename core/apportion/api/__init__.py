"""One function for each command. What it returns has the command's JSON as `to_json()`."""
