"""A run that is under way: checkpoints, and what one stage hands to the next."""

RUNS = {
    "Counters": "next_check rounds steps seconds exchange_seconds budget_steps budget_seconds",
    "Spent": "steps seconds",
    "DensityEstimate": "first_count ln_rho known",
    "Moves": "parts focus steps",
    "Plan": "guess=estimate moves fill_factor log_weight target edges position width "
    "longest_jump needed",
    "Tallies": "visits jumps travel moves involvement exchanges arrivals",
    "WangLandauState": """
        fill_factor penalty wanted reached penalty_at_sweep steps steps_at_sweep steps_at_switch
    """,
    "WalkerState": "matching track stream clock rounds tallies flood=wang_landau totals",
    "PilotRun": "observed bulk plan starts",
    "Iteration": "observed bulk plan first_round burnt_in tuned misses",
    "FinalState": "plan burnt_in matchings sweeps faults recorders error",
    "DensitySnapshot": "course=iteration tempo=counters walkers recordings",
    "Hits": "tally stride capacity kept_every marks measures matchings relabellings",
    "Recording": "hits every records",
    "RecorderState": "state recording",
    "SamplingSnapshot": "origin request tempo=counters walkers finished",
}
