"""Sweeps that are under way."""

SWEEPS = {
    "Null": "observed mean spread typical longest_jump",
    "Grid": "mean width origin size",
    "Passes": "steps work visits counts imbalance",
    "Leg": "parent centres strengths nodes moves replicas is_due passes",
    "Route": "station candidate members blocks legs",
    "Outlook": "exchange_steps depth is_near",
    "SweepPlan": "null grid stations furthest routes seen generation outlook has_left_exchange "
    "abandoned trials",
    "Pass": "route replica leg work counts visits moves involvement",
    "SweeperState": "strokes steps stream matching bias clock stroke piece done ends passes ahead",
    "SweepSnapshot": "plan counters walkers steps_per_round measured",
    "Arrived": "marks measures matchings tally shift",
    "VisitorState": "sweeper arrived",
    "Visit": "plan stride replicas is_far steps_per_round resizes",
    "ArrivalSnapshot": "origin request visit counters walkers",
}
