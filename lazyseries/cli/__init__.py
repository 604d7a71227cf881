"""The command line: `lazyseries limit "sin(x)/x"` and the other commands.

Results go to standard output, and everything else to standard error. The status is 0 if every
formula had an answer, 1 if one had none, 2 for wrong options, and 130 after Ctrl-C.

Read the modules in this order.

- `program` has `main`, which runs a command on one formula or on each line of a file.
- `arguments` defines the commands and their options.
- `answers` computes and formats the result for one formula.
- `messages` rewords the library's errors for the shell.
- `lines` reads the formulas of a file, in whatever encoding it has.
- `terminal` writes the output, and shows the progress of a long job.
- `supervisor` runs the job in a child process, so that Ctrl-C stops it at once.
"""

from lazyseries.cli.program import main

__all__ = ["main"]
