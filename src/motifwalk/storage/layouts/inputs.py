"""What a run is given."""

INPUTS = {
    "_StoredNetwork": "nodes pairs directed sides groups",
    "Settings": "motif seed span tolerance round_trips windows walkers null "
    "relative_tolerance absolute_if_affordable",
    "Provenance": "format columns direction dropped",
    "Request": "at networks effective round_trips",
}
