"""One module per output format, each with `write(blocks, style)`."""
