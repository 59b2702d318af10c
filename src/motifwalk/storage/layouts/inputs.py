"""What a run is given."""

INPUTS = {
    "_StoredNetwork": "nodes pairs directed",
    "Settings": "motif seed span tolerance round_trips windows walkers null",
    "Request": "at networks effective round_trips",
}
