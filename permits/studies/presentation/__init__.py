"""How each study's result reads, on a page, in a terminal and in a file."""
