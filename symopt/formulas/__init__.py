"""The formulas of the methods: SymPy objects in vector notation, each written once."""
