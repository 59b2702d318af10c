$schema: "https://json-schema.org/draft/2020-12/schema"
description: The workflow's settings. config/README.md explains each, and gives its default.
type: object
additionalProperties: false
properties:
  network: { type: [string, "null"], minLength: 1 }
  directed: { type: [boolean, "null"] }
  format: { enum: [edges, matrix, incidence, sif, metis, null] }
  header: { type: [boolean, "null"] }
  separator: { enum: [space, tab, comma, semicolon, bar, null] }
  encoding: { type: [string, "null"], minLength: 1 }
  columns: { type: [string, array, "null"], minLength: 1 }
  bipartite: { type: [boolean, "null"] }
  groups: { type: [string, "null"], minLength: 1 }
  out: { type: string, minLength: 1 }
  seed: { type: integer, minimum: 0 }
  null_model: { enum: [degrees, mutual] }
  motifs: { type: [array, string, integer, "null"], items: { type: [string, integer] } }
  tolerance: { type: [number, "null"], exclusiveMinimum: 0 }
  relative_tolerance: { type: [number, "null"], exclusiveMinimum: 0, exclusiveMaximum: 1 }
  effective_samples: { type: integer, minimum: 1 }
  networks: { type: integer, minimum: 0 }
  sample_format: { enum: [edges, graphml] }
  windows: { type: integer, minimum: 1, maximum: 4096 }
  walkers: { type: integer, minimum: 1, maximum: 4096 }
  max_steps: { type: [number, "null"], exclusiveMinimum: 0 }
  max_seconds: { type: [number, "null"], exclusiveMinimum: 0 }
  checkpoint_seconds: { type: number, exclusiveMinimum: 0 }
  ranks: { type: integer, minimum: 1 }
  launcher: { type: [string, "null"], minLength: 1 }
  partition: { type: [string, "null"] }
  account: { type: [string, "null"] }
  memory_mb: { type: integer, minimum: 1 }
  minutes: { type: integer, minimum: 1 }
  resubmissions: { type: integer, minimum: 0 }
