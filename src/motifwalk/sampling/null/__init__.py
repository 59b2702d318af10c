"""Plain uniform samples of a null model, with no count held."""
