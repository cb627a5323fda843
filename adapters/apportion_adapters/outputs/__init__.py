"""The files that are only written. Each is a plugin."""
