"""The built-in standards. Each is a plugin, and the only file that knows its levels."""
