"""What a generated solver of a large problem carries with it."""
