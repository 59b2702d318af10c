"""Windows, the f schedule, replica exchange and production runs."""
