"""Reading formulas, vectors and matrices as people type and paste them."""
