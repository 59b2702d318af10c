"""Arguments and messages. No science happens here."""
