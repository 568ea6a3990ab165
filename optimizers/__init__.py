"""Multi-objective optimizers behind one interface."""
