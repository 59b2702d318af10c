# The demo: a small synthetic directed network. README.md in this folder lists every option.
network: null
out: results/synthetic
seed: 1
ranks: 2
