"""Plain samples of the null, their checkpoints, and the profile that they start."""

NULL = {
    "PlainRequest": "samples networks",
    "PlainSchedule": "every drawing_from",
    "PlainState": "matching stream rounds records networks",
    "PlainSnapshot": "request motifs schedule counters walkers finished",
    "PlainSamples": """
        motifs observed fixed measures effective networks network_measures burn_in spacing steps
        seconds converged reasons held round_trips
    """,
    "Significance": """
        motifs observed null_mean null_mean_error null_sd null_sd_error z log10_p log10_p_error
        converged z_error log10_at_least log10_at_least_error log10_at_most log10_at_most_error
        p_is_bound log10_p_low log10_p_high significance significance_error z_source p_source notes
    """,
}
