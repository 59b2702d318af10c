"""From a path to bytes, text and markup."""
