"""One module per kind of result, with `tell(result, story)` and `data(result)`."""
