"""Internal. The command line: parse, call, print. Start at ``app``; a command is a module."""
