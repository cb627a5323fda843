"""The kinds of file that a study is kept in. Each is a plugin that reads one."""
