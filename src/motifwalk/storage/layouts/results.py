"""What a run finds."""

RESULTS = {
    "Blocks": "first_entry visits",
    "Histograms": """
        motif observed first_count span known guess=estimate log_weights windows edges
        exchange_acceptance round_trips steps seconds exchange_seconds tolerance least_round_trips
        faults fixed accepted_moves relative_tolerance sweeps notes arrivals
    """,
    "Density": """
        motif counts ln_rho error converged reasons notes observed round_trips steps seconds
        ln_outside=_ln_outside deviations=_deviations fixed=_fixed ln_rho_low ln_rho_high
    """,
    "Swept": "deviations below above routes",
    "Measures": "census degree_product",
    "Samples": """
        motif at hits effective effective_graphs networks network_hits networks_effective records
        record_weights round_trips steps seconds converged reasons fixed motifs record_taper
        shifted_tapers
    """,
    "Profile": """
        motifs observed null_mean null_mean_error null_sd null_sd_error z log10_p log10_p_error
        converged
    """,
    "Correlations": """
        correlation correlation_error mean mean_error sd z_expected z_alternative
        z_alternative_error match_slope match_pearson converged
    """,
    "Sweep": "motif beta mean mean_error sd counts shares notes",
    "Trips": "ends steps",
    "Learning": "steps ln_rho",
}
