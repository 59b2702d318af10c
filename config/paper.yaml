# The figures of Fischer, Leitão, Peixoto and Altmann (arXiv:1507.08696). See docs/paper.md.
out: results/paper
seed: 1
tolerance: 0.25

# Local edge lists. Without one, the network is downloaded.
physicians_file: null
email_file: null
konect_site: http://konect.cc/files

# Finished folders to use as they are: two of `motifwalk run`, and one of `motifwalk density`
# for the regular graphs of `hysteresis`, with a span from 0 to the count at c = 1.
physicians_results: null
email_results: null
regular_results: null

# Wherever a network comes from, it must have these figures.
networks:
  physicians:
    konect: moreno_innovation
    directed: true
    expected:
      nodes: 241
      edges: 1098
      "021D": 833
      "021U": 1832
      "021C": 1445
      "111D": 1115
      "111U": 628
      "201": 157
      "030T": 264
      "030C": 14
      "120D": 132
      "120U": 83
      "120C": 72
      "210": 88
      "300": 19
  email:
    konect: arenas-email
    directed: false
    expected: { nodes: 1133, edges: 5451, triangle: 5343 }

# Fig. 1. Metropolis goes through `betas` values from 0 to the highest, and back. At each it
# settles for `steps` steps and measures for as many.
hysteresis: { degree: 4, nodes: 640, highest_beta: 6, betas: 61, steps: 500_000 }

# Fig. 2: the numbers of nodes for each kind of swap, and when a walk at one size stops.
scaling:
  degree: 3
  uniform: [16, 24, 32, 48, 64, 96, 128]
  guided: [16, 24, 32, 48, 64, 96, 128, 192, 256, 384]
  trips: 100
  max_steps: 1_000_000_000

# Fig. 2's inset: independent Wang-Landau runs for each schedule.
learning: { nodes: 32, runs: 12, steps: 30_000_000 }

# Fig. 3's inset.
email_sweep: { highest_beta: 0.6, betas: 31, steps: 500_000 }

# What the paper says. These are set beside our results, and steer nothing.
blocks: [[1, 2, 3, 7, 8], [4, 5, 6]]
published:
  transition_beta: "3.54"
  barrier_per_node: "0.4"
  uniform_exponent: polynomial
  observed_c: 0.166(12)
  observed_r: 0.08(3)
  null_c: "0.028"
  null_c_spread: "0.001"
  null_r: "-0.017"
  null_r_spread: "0.013"
  r_at_observed_c: above r*
  correlation_within_blocks: positive
  correlation_between_blocks: negative
  best_match_slope: "0.6"
