"""All that exists only to redo the paper's figures."""
