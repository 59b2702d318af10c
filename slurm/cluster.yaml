# Your cluster's settings, for both ways of submitting. docs/cluster.md explains them.
partition: null # null for the cluster's default
account: null
launcher: srun # with its options, such as "srun --mpi=pmix"
ranks: 4 # for each motif; at most windows × walkers are of use
memory_mb: 1000 # for each rank
minutes: 240 # for each job
resubmissions: 10 # how often a job that stops before it has converged is submitted again
max_seconds: null # the jobs' time limit is the budget
